import { expect, test } from 'vitest';
import { ACME, startVault } from '../engine/access/vault.ts';
import { describeInBrowser } from '../support/browser.ts';

const PATIENCE = { timeout: 100_000 };

describeInBrowser('GraphiQL behind a key', (browser) => {
  test("works with what was entered at the browser's prompt", async () => {
    const { server, newKey } = await startVault();
    const { secret } = await newKey({ read: ['vault'], filter: ACME });
    const page = await browser().newPage({ httpCredentials: { username: 'anyone', password: secret } });
    await page.route(
      (address) => address.protocol.startsWith('http') && address.origin !== server.url,
      (route) => route.abort(),
    );
    await page.goto(`${server.url}/graphql/vault`, PATIENCE);
    await page.locator('.view-line', { hasText: 'totalCount' }).waitFor(PATIENCE);
    // Neither the alias, which the key does not cover, nor a demo.
    expect(await page.locator('#links a').allInnerTexts()).toEqual(['Whole API', 'vault']);
    await page.getByRole('button', { name: /execute query/i }).click();
    await expect
      .poll(() => page.locator('.result-window').innerText(), PATIENCE)
      .toMatch(/"totalCount":\s1,/);
  });
});
