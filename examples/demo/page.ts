// What both views use.
import { createClient, isKalendsError } from '../../sdk/index.ts';

const PAUSE_MILLIS = 100;

export const client = createClient({ url: location.origin, retries: 1, timeoutMillis: 15_000 });

export function element<Kind extends Element>(selector: string, kind: new () => Kind): Kind {
  const found = document.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`The page has no ${selector}.`);
}

/** Strings go in as text, and never as HTML: anyone may have written them. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

export function say(selector: string, text: string): void {
  const holder = element(selector, HTMLElement);
  // A screen reader would repeat a text that is set again.
  if (holder.textContent !== text) holder.textContent = text;
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const describe = (error: unknown): string =>
  isKalendsError(error) ? `${error.message} ${error.hint ?? ''}` : (error as Error).message;

/** A view keeps its state in the address, so that reloads, links and the Back button all work. */
export const params = (): URLSearchParams => new URLSearchParams(location.search);

export function setParams(changes: Record<string, string[]>, how: 'pushState' | 'replaceState'): void {
  const url = new URL(location.href);
  for (const [name, values] of Object.entries(changes)) {
    url.searchParams.delete(name);
    for (const value of values) if (value !== '') url.searchParams.append(name, value);
  }
  history[how](null, '', url);
}

/**
 * Loads a view now, and whenever its search or its address changes. Returns a function that loads it again.
 * One load runs at a time and always finishes, so a stream of keys or of writes cannot freeze the page.
 */
export function startView(load: () => Promise<void>): () => void {
  let [isLoading, isStale] = [false, false];
  async function loadUntilFresh(): Promise<void> {
    for (isLoading = true; isStale;) {
      isStale = false;
      say('#problem', await load().then(() => '', describe));
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLIS));
    }
    isLoading = false;
  }
  function reload(): void {
    isStale = true;
    if (!isLoading) void loadUntilFresh();
  }

  const box = element('#search', HTMLInputElement);
  function followAddress(): void {
    box.value = params().get('q') ?? '';
    reload();
  }
  box.addEventListener('input', () => {
    setParams({ q: [box.value] }, 'replaceState');
    reload();
  });
  addEventListener('popstate', followAddress);
  followAddress();
  return reload;
}
