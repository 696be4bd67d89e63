// GraphiQL's page. It is Yoga's, with a bar of links, our style (style.ts), and our own way to send operations and
// to store tabs (browser.ts).
import { escapeUTF8 } from 'entities/escape';
import type { GraphiQLOptions } from 'graphql-yoga';
import { visibleNames } from '../../engine/catalog/visibility.ts';
import type { Uses } from '../../engine/engine.ts';
import { exactFetcher, tabStorage } from './browser.ts';
import { STYLE } from './style.ts';

const MAX_LINKS = 100;

export interface SiteOptions {
  /** Whether the server also serves the demo's pages. */
  readonly hasDemo?: boolean;
}

interface Playground extends SiteOptions {
  /** Goes into the page as it is, as do the tabs, so neither may hold a user's text. */
  readonly title: string;
  readonly tabs: readonly string[];
  /** What a typed endpoint serves. */
  readonly name?: string;
}

type PageOptions = GraphiQLOptions & { readonly links: string; readonly isTyped: boolean };

/** What Yoga hands on to `renderPlayground`. */
export async function playgroundOptions(
  request: Request,
  context: Uses<'access' | 'catalog'>,
  playground: Playground,
): Promise<PageOptions> {
  const names = visibleNames(await context.catalog.current(), context.access.read).sort();
  return {
    title: playground.title,
    defaultTabs: playground.tabs.map((query) => ({ query })),
    links: linksTo(names, request, playground),
    isTyped: playground.name !== undefined,
  };
}

function linksTo(names: readonly string[], { url }: Request, { name, hasDemo }: Playground): string {
  // The links are relative, since a host program or a proxy may serve Kalends under a path.
  const root = '../'.repeat(new URL(url).pathname.split('/').length - 2);
  const link = (path: string, text: string, isCurrent = false): string =>
    `<a href="${escapeUTF8(root + path)}"${isCurrent ? ' aria-current="page"' : ''}>${escapeUTF8(text)}</a>`;
  const typed = names
    .slice(0, MAX_LINKS)
    .map((other) => link(`graphql/${encodeURIComponent(other)}`, other, other === name));
  const isWhole = names.length > 0 && names.length <= MAX_LINKS;
  return `<nav id="links"><strong>Kalends</strong>${link('graphql', 'Whole API', name === undefined)}<div>
    <span>Typed<span>, with field completion</span>:</span>${typed.join('')}
    ${isWhole ? '' : '<span>/graphql/&lt;any index&gt;</span>'}
  </div>${hasDemo ? link('_demo', 'Demo') : ''}</nav>`;
}

export async function renderPlayground(all: GraphiQLOptions): Promise<string> {
  const { links, isTyped, ...options } = all as PageOptions;
  // This package holds all of GraphiQL, so that the page needs no network. It is large, so it loads on demand.
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  const own = `fetcher: (${String(exactFetcher)})(), storage: (${String(tabStorage)})(${isTyped})`;
  const edits = {
    '</head>': `<meta name="viewport" content="width=device-width, initial-scale=1" /><style>${STYLE}</style></head>`,
    // Lets the fetcher read the text of the Variables pane.
    'globalAPI: false': 'globalAPI: true',
    'YogaGraphiQL.renderYogaGraphiQL(': `((root, options) => YogaGraphiQL.renderYogaGraphiQL(root, { ...options, ${own} }))(`,
    // This comes last, so that no later edit can match an index's name.
    '<div id="root">': `${links}<div id="root">`,
  };
  return Object.entries(edits).reduce(
    (page, [found, edited]) => page.replace(found, () => edited),
    renderGraphiQL(options),
  );
}
