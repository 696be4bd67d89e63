import { beforeAll, describe, expect, test } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { EXAMPLE_TABS } from '../../server/graphql/example-tabs.ts';
import { describeInBrowser } from '../support/browser.ts';
import { readDataset } from '../support/datasets.ts';
import { freshDatabaseUri, serve } from '../support/process.ts';
import { PATIENCE, SCREENS, visit } from '../support/screens.ts';

let url: string;
beforeAll(async () => void ({ url } = await serve(['--demo'], { MONGODB_URI: freshDatabaseUri() })));

describeInBrowser('GraphiQL', (browser) => {
  test('opens with the examples and runs the first, with no other host', async () => {
    const page = await browser().newPage();
    const outside: string[] = [];
    await page.route(
      (address) => address.protocol.startsWith('http') && address.origin !== url,
      (route) => (outside.push(route.request().url()), route.abort()),
    );
    await page.goto(url);
    await expect.poll(() => page.getByRole('tab').count(), { timeout: 60_000 }).toBe(EXAMPLE_TABS.length);
    await page.getByText('FlightsInFebruary').last().waitFor();
    await page.getByRole('button', { name: /execute query/i }).click();

    const expected = readDataset<any[]>('flights-20k.json').filter(
      ({ origin, date }) => origin === 'SFO' && date.startsWith('2001/02'),
    );
    await expect
      .poll(() => page.locator('.result-window').innerText(), { timeout: 60_000 })
      .toMatch(new RegExp(`"totalCount":\\s${expected.length},`));
    expect(outside).toEqual([]);
  });

  describe.each(SCREENS)('on a $name', (screen) => {
    async function open(path = '/graphql') {
      const view = await visit(browser(), screen, url + path);
      const { page, press } = view;
      await view.text('.graphiql-query-editor').toMatch(/\{/);
      return { ...view, run: () => press(page.getByRole('button', { name: /execute query/i })) };
    }
    const withQuery = (query: string) => `/graphql?query=${encodeURIComponent(query)}`;

    test('the first press on a tab opens it, and Run runs it', async () => {
      const { page, press, text, run } = await open();
      await press(page.getByRole('tab', { name: 'QuakesByDay' }));
      await run();
      await text('.result-window').toContain('"totalCount": 1707');
    });

    test('a later visit opens on the tab that was left open', async () => {
      const { page, press, text } = await open();
      async function comeBackTo(position: number, name: string) {
        const stored = () => JSON.parse(localStorage.getItem('graphiql:tabState') ?? '{}').activeTabIndex;
        await expect.poll(() => page.evaluate(stored), PATIENCE).toBe(position);
        await page.goto(`${url}/graphql`, PATIENCE);
        await text('.graphiql-query-editor').toContain(`query ${name}`);
        await text('.graphiql-tab-active').toBe(name);
        expect(await page.getByRole('tab').count()).toBe(EXAMPLE_TABS.length);
      }
      await comeBackTo(0, 'FlightsInFebruary');
      await press(page.getByRole('tab', { name: 'DateMath' }));
      await comeBackTo(3, 'DateMath');
    });

    test('variables are stored, and results shown, with every digit', async () => {
      const { page, press, text, run } = await open(
        withQuery(`mutation ($document: JSON!) {
          indexDocument(input: { index: "wide", id: "${screen.name}", document: $document }) { document { source } }
        }`),
      );
      await press(page.locator('.graphiql-editor-tool .view-lines').first());
      // The editor closes the first brace by itself.
      await page.keyboard.type('{');
      await page.keyboard.insertText(
        '"document": {"n": 9007199254740993, /* " */ "f": 1.0, "s": "//\\",}",}, // End\n',
      );
      await run();
      await text('.result-window').toContain('"n": 9007199254740993,');
      const stored = await fetch(`${url}/wide/_source/${screen.name}`);
      expect(await stored.text()).toBe('{"n":9007199254740993,"f":1.0,"s":"//\\",}"}');
    });

    test('a subscription shows each change until it is stopped', async () => {
      const { page, press, text, run } = await open(
        withQuery('subscription { changes(index: "movies") { id } }'),
      );
      await run();
      await text('.result-window').toContain('"id": null');
      await createClient({ url }).index('movies').index({ Title: 'New' }, { id: screen.name });
      await text('.result-window').toContain(`"id": "${screen.name}"`);

      const closed = page.waitForEvent('requestfailed');
      await press(page.getByRole('button', { name: /stop query/i }));
      await closed;
    });

    test('fits the screen, and leads to the typed pages and the demo', async () => {
      const { page, press, text, width } = await open();
      expect(await width()).toBe(screen.viewport.width);
      await press(page.getByRole('link', { name: 'flights' }));
      await text('.graphiql-query-editor').toContain('flights(');
      await text('[aria-current]').toBe('flights');
      await press(page.getByRole('button', { name: /show documentation/i }));
      await text('.graphiql-doc-explorer').toContain('Root Types');
      await press(page.getByRole('link', { name: 'Demo' }));
      await text('#count').toBe('20,000 flights');
    });

    test('a schema of several indexes has an example for each', async () => {
      const { page, press, text, run } = await open('/graphql/movies,flights');
      await press(page.getByRole('tab').last());
      await run();
      await text('.result-window').toContain('"totalCount": 20000');
    });
  });
});
