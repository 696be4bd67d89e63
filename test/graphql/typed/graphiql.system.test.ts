import { beforeAll, expect, test } from 'vitest';
import { DEMO_INDEXES } from '../../../server/cli/demo-indexes.ts';
import { describeInBrowser } from '../../support/browser.ts';
import { readDataset } from '../../support/datasets.ts';
import { startServer, type TestServer } from '../../support/server.ts';

const PATIENCE = { timeout: 90_000 };
const rows = readDataset<any[]>('flights-20k.json').filter((_row, position) => position % 10 === 0);
let server: TestServer;

beforeAll(async () => {
  server = await startServer();
  const flights = server.client.index('flights');
  await flights.createIndex({ mappings: { properties: DEMO_INDEXES[0]!.properties } });
  await flights.load(rows);
});

describeInBrowser('a typed GraphiQL', (browser) => {
  async function open(path: string) {
    const page = await browser().newPage({ viewport: { width: 1340, height: 604 } });
    const outside: string[] = [];
    await page.route(
      (address) => address.protocol.startsWith('http') && address.origin !== server.url,
      (route) => (outside.push(route.request().url()), route.abort()),
    );
    // What the GraphiQL of another endpoint has left behind.
    await page.addInitScript(() => localStorage.setItem('graphiql:query', '{ health { status } }'));
    await page.goto(server.url + path, PATIENCE);
    await page.locator('.view-line', { hasText: 'totalCount' }).waitFor(PATIENCE);
    return { page, outside };
  }

  test('opens with an example from the mapping, runs it, and completes fields', async () => {
    const { page, outside } = await open('/graphql/flights');
    await page.getByRole('button', { name: /execute query/i }).click();
    await expect
      .poll(() => page.locator('.result-window').innerText(), PATIENCE)
      .toMatch(new RegExp(`"totalCount":\\s${rows.length},`));

    const suggestions = page.locator('.suggest-widget .label-name');
    async function expectOffered(line: string, keys: string[], names: string[]) {
      await page.locator('.graphiql-query-editor').locator('.view-line', { hasText: line }).click();
      for (const key of ['End', ...keys]) await page.keyboard.press(key);
      const offered = async () => {
        if (!(await suggestions.first().isVisible())) await page.keyboard.press('Control+Space');
        return suggestions.allInnerTexts();
      };
      await expect.poll(offered, { ...PATIENCE, interval: 500 }).toEqual(expect.arrayContaining(names));
    }

    await page.getByRole('button', { name: /hide editor tools/i }).click();
    await expectOffered('destination', ['Enter', 'd'], ['date', 'delay', 'distance']);
    // Set this to a path to renew docs/images/typed-graphiql.png.
    if (process.env.KALENDS_SCREENSHOT) await page.screenshot({ path: process.env.KALENDS_SCREENSHOT });
    await page.keyboard.press('Escape');

    // The editor draws only the first rows of the list, so `origin` shows once its start is typed.
    await expectOffered('where:', ['ArrowLeft', 'ArrowLeft', ',', 'Space'], ['delay', 'and', 'not']);
    await page.keyboard.type('ori');
    await expect.poll(() => suggestions.first().innerText(), PATIENCE).toBe('origin');
    await page.keyboard.press('Enter');
    await expect
      .poll(() => page.locator('.view-line', { hasText: 'where:' }).innerText())
      .toContain('origin');
    expect(outside).toEqual([]);
    await page.close();
  });

  test("a mapping's text stays text", async () => {
    const name = '</script><img src=x onerror=alert(1)>';
    const meta = { note: `\`![x](${server.url}/x)` };
    await server.client
      .index("a&lt'")
      .createIndex({ mappings: { properties: { [name]: { type: 'long', meta } } } });
    const { page } = await open("/graphql/a&lt'");
    expect(await page.locator('[aria-current]').innerText()).toBe("a&lt'");
    await page.getByRole('button', { name: /show documentation/i }).click();
    const docs = page.locator('.graphiql-doc-explorer');
    await docs
      .getByText(/_Document$/)
      .first()
      .click(PATIENCE);
    await expect.poll(() => docs.innerText(), PATIENCE).toContain(name);
    expect(await docs.innerText()).toContain('![x](');
    expect(await page.locator('img').count()).toBe(0);
    await page.close();
  });
});
