// What GraphiQL's page runs in the browser. page.ts sends each function as its source text, so none may use
// anything outside itself.

interface Operation {
  readonly query: string;
  readonly operationName?: string | null;
  readonly variables?: object;
}

interface Observer {
  next(result: unknown): void;
  error(error: unknown): void;
  complete(): void;
}

type Fetcher = (
  operation: Operation,
  options?: { readonly headers?: Record<string, string> },
) => { subscribe(observer: Observer): { unsubscribe(): void } };

declare const monaco: { editor: { getModels(): { uri: { path: string }; getValue(): string }[] } };

/** Sends operations and shows their results with every digit. GraphiQL's own way rounds wide integers in both. */
export function exactFetcher(): Fetcher {
  /** The text of the Variables pane, without the comments and last commas that the editor allows. */
  function typedVariables(): string {
    const pane = monaco.editor.getModels().find(({ uri }) => uri.path.endsWith('variables.json'));
    if (!pane) throw new Error('The Variables pane cannot be read.');
    return pane
      .getValue()
      .replace(/("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g, '$1')
      .replace(/("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g, '$1');
  }

  function bodyOf({ query, operationName, variables }: Operation): string {
    // For a moment after a change of tabs, GraphiQL still names the last tab's operation.
    const name = query.split(/\W+/).find((word) => word === operationName);
    const members = JSON.stringify({ query, operationName: name }).slice(1, -1);
    return `{${members},"variables":${variables ? typedVariables() : 'null'}}`;
  }

  function parse(text: string): unknown {
    const { rawJSON } = JSON as { rawJSON?: (text: string) => unknown };
    return JSON.parse(text, (_key, value: unknown, { source }: { source?: string } = {}) =>
      typeof value === 'number' && source && rawJSON ? rawJSON(source) : value,
    );
  }

  async function read(response: Response, observer: Observer): Promise<void> {
    if (!response.body || !response.headers.get('content-type')?.includes('event-stream')) {
      observer.next(parse(await response.text()));
      return;
    }
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = '';
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (unfinished + chunk.value).split('\n');
      unfinished = lines.pop() ?? '';
      for (const line of lines) if (line.startsWith('data: ')) observer.next(parse(line.slice(6)));
    }
  }

  return (operation, options) => ({
    subscribe(observer): { unsubscribe(): void } {
      const stop = new AbortController();
      const headers = new Headers(options?.headers);
      headers.set('content-type', 'application/json');
      headers.set('accept', 'application/json, text/event-stream');
      const request = { method: 'POST', headers, body: bodyOf(operation), signal: stop.signal };
      fetch(location.origin + location.pathname, request)
        .then((response) => read(response, observer))
        .then(
          () => observer.complete(),
          (error: unknown) => stop.signal.aborted || observer.error(error),
        );
      return { unsubscribe: () => stop.abort() };
    },
  });
}

/** Where GraphiQL keeps its tabs. Each endpoint has keys of its own, so that no page shows another schema's tabs. */
export function tabStorage(isTyped: boolean): Pick<Storage, 'getItem' | 'setItem' | 'removeItem' | 'clear'> {
  const suffix = isTyped ? `@${location.pathname}` : '';

  function activeTab(): Record<string, string | null> | undefined {
    try {
      const stored = localStorage.getItem(`graphiql:tabState${suffix}`) ?? '';
      const state = JSON.parse(stored) as { tabs: Record<string, string | null>[]; activeTabIndex: number };
      return state.tabs[state.activeTabIndex];
    } catch {
      return undefined;
    }
  }

  return {
    getItem(key): string | null {
      // GraphiQL also stores each pane's text, but only once it is edited, and opens a new tab if no tab has it.
      const pane = /^graphiql:(query|variables|headers)$/.exec(key)?.[1];
      return pane ? (activeTab()?.[pane] ?? null) : localStorage.getItem(key + suffix);
    },
    setItem: (key, value) => localStorage.setItem(key + suffix, value),
    removeItem: (key) => localStorage.removeItem(key + suffix),
    clear(): void {
      for (const key of Object.keys(localStorage))
        if (/^graphiql:[^@]*(.*)/.exec(key)?.[1] === suffix) localStorage.removeItem(key);
    },
  };
}
