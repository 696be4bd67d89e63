// The second view: a search box over the films, with highlights and facets.
import type { FacetValue, Hit } from '../../sdk/index.ts';
import { client, counted, create, element, params, say, setParams, startView } from './page.ts';

/** Any field may be missing or null. */
type Film = Record<string, string | number | null | undefined>;

/** Each facet's field, by its name in the address and its id in the page. */
const FACETS = { genre: 'Major Genre', rating: 'MPAA Rating', distributor: 'Distributor' };
const PAGE_SIZE = 20;

const films = client.index<Film>('movies');
const more = element('#more', HTMLButtonElement);
let shown = { search: location.search, count: PAGE_SIZE };
const reload = startView(load);

async function load(): Promise<void> {
  if (shown.search !== location.search) shown = { search: location.search, count: PAGE_SIZE };
  const { hits, totalCount, facets, droppedWords } = await films.search({
    query: { searchBox: { text: params().get('q') ?? '', fields: ['Title', 'Director'] } },
    facets: Object.entries(FACETS).map(([name, field]) => ({
      field,
      selected: params().getAll(name),
      size: 8,
    })),
    highlight: { fields: ['Title', 'Director'], numberOfFragments: 0 },
    sort: [
      { field: '_score', direction: 'DESC' },
      { field: 'IMDB Votes', direction: 'DESC' },
    ],
    first: shown.count,
  });

  say('#count', counted(totalCount, 'film'));
  say(
    '#notice',
    droppedWords.length > 0 ? `No film has every word. Left out: ${droppedWords.join(', ')}` : '',
  );
  element('#films', HTMLElement).replaceChildren(...hits.map(cardOf));
  for (const [name, field] of Object.entries(FACETS)) showFacet(name, facets?.[field] ?? []);
  const ticked = Object.keys(FACETS).flatMap((name) => params().getAll(name));
  say('summary', ticked.length > 0 ? `Filters (${ticked.length})` : 'Filters');
  more.hidden = hits.length >= totalCount;
}

function cardOf({ source, highlights }: Hit<Film>): HTMLElement {
  function marked(field: string, fallback: string): HTMLElement {
    const span = create('span', String(source[field] ?? fallback));
    // Kalends escapes the document's text in a highlight, so its only tags are the marks.
    if (highlights?.[field]) span.innerHTML = highlights[field].join(', ');
    return span;
  }

  const year = /\d{4}/.exec(String(source['Release Date']))?.[0];
  const facts = [year, source['Major Genre'], source['MPAA Rating']].filter(Boolean).join(' · ');
  const rating = Number(source['IMDB Rating']);
  return create(
    'li',
    create('h3', marked('Title', 'Untitled')),
    create('p', marked('Director', ''), create('span', facts)),
    rating ? create('b', `★ ${rating.toFixed(1)}`) : '',
  );
}

function showFacet(name: string, values: readonly FacetValue[]): void {
  const holder = element(`#${name}`, HTMLElement);
  const focused = holder.querySelector<HTMLInputElement>(':focus')?.value;
  holder.replaceChildren();
  for (const { value, count } of values) {
    const box = Object.assign(create('input'), { type: 'checkbox', value });
    // The address may be newer than this answer.
    box.checked = params().getAll(name).includes(box.value);
    holder.append(create('label', box, create('span', box.value), create('small', String(count))));
    if (box.value === focused) box.focus({ preventScroll: true });
  }
}

for (const name of Object.keys(FACETS)) {
  const holder = element(`#${name}`, HTMLElement);
  holder.addEventListener('change', () => {
    const ticked = holder.querySelectorAll<HTMLInputElement>(':checked');
    setParams({ [name]: Array.from(ticked, ({ value }) => value) }, 'pushState');
    reload();
  });
}
more.addEventListener('click', () => {
  shown.count += PAGE_SIZE;
  reload();
});
// On a phone the facets start folded, so that the films come first.
element('details', HTMLDetailsElement).open = matchMedia('(width > 44rem)').matches;
