import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { describeInBrowser } from '../support/browser.ts';
import { readDataset } from '../support/datasets.ts';
import { freshDatabaseUri, serve } from '../support/process.ts';
import { DESKTOP, PHONE, SCREENS, visit } from '../support/screens.ts';

const DAY = 86_400_000;
const FIRST_DAY = Date.parse('2001-01-01');
const ROWS = readDataset<any[]>('flights-20k.json').map((row) => ({
  ...row,
  at: Date.parse(`${row.date}Z`),
}));
const env = { MONGODB_URI: freshDatabaseUri() };
let server: Awaited<ReturnType<typeof serve>>;
const flights = () => createClient({ url: server.url }).index('flights');

beforeAll(async () => void (server = await serve(['--demo'], env)));
// What a test adds has this distance or none.
afterEach(async () => {
  const query = { bool: { mustNot: [{ range: { field: 'distance', lt: 9999 } }] } };
  const { hits } = await flights().search({ query, first: 5000 });
  if (hits.length > 0) await flights().bulk(hits.map(({ id }) => ({ delete: { id } })));
});

const counted = (count: number) => `${count.toLocaleString('en')} flights`;
const inDays = (from: number, to: number, rows = ROWS) =>
  rows.filter(({ at }) => at >= FIRST_DAY + from * DAY && at < FIRST_DAY + to * DAY);

function p95(rows: any[]) {
  const delays = rows.map(({ delay }) => delay).sort((a, b) => a - b);
  const rank = (95 * (delays.length - 1)) / 100;
  const below = delays[Math.floor(rank)];
  return below + (delays[Math.ceil(rank)] - below) * (rank % 1);
}

/** The point that lies so many bars from the left of a chart of `bars` bars. */
async function pointAt(page: Page, position: number, bars: number) {
  const { x, y, width } = (await page.locator('.u-over').boundingBox())!;
  return { x: x + (width * position) / bars, y: y + 50 };
}

async function drag(page: Page, hasTouch: boolean, from: { x: number; y: number }, to: typeof from) {
  if (hasTouch) {
    const session = await page.context().newCDPSession(page);
    await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [from] });
    await session.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: [to] });
    await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  } else {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 3 });
    await page.mouse.up();
  }
}

describeInBrowser("the demo's flights", (browser) => {
  async function open(screen: typeof DESKTOP, path = '/_demo') {
    const view = await visit(browser(), screen, server.url + path);
    await view.text('#live').toBe('Live');
    await view.text('#count').toMatch(/flights?$/);
    return view;
  }

  describe.each([
    { ...DESKTOP, unit: 'day', days: 1, bars: 90, third: '3 Jan 2001', dragged: '3 – 6 Jan 2001' },
    { ...PHONE, unit: 'week', days: 7, bars: 13, third: '15 – 21 Jan 2001', dragged: '15 Jan – 11 Feb 2001' },
  ])('on a $name', ({ unit, days, bars, third, dragged, ...screen }) => {
    test('all of a bar tells its own count and p95, and the line is drawn', async () => {
      const { page, text } = await open(screen, '/_demo/');
      await text('#bars').toBe(`Flights per ${unit}`);
      const rows = inDays(2 * days, 3 * days);
      for (const position of [2.15, 2.85]) {
        const { x, y } = await pointAt(page, position, bars);
        await page.mouse.move(0, 0);
        await text('#readout').toBe('');
        await page.mouse.move(x, y);
        await text('#readout').toBe(`${third}: ${counted(rows.length)}, p95 ${Math.round(p95(rows))} min`);
        expect(await pointAt(page, position, bars)).toEqual({ x, y });
      }
      const redInMiddle = await page.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
        const { data } = canvas.getContext('2d')!.getImageData(canvas.width / 2, 0, 1, canvas.height);
        return data.some((red, at) => at % 4 === 0 && red > data[at + 2]! + 100);
      });
      expect(redInMiddle).toBe(true);
    });

    test('a drag zooms to whole bars, and a reload keeps the zoom and the search', async () => {
      const { page, text, press } = await open(screen);
      await drag(page, screen.hasTouch, await pointAt(page, 5.3, bars), await pointAt(page, 2.7, bars));
      await text('#period').toBe(dragged);
      await text('#count').toBe(counted(inDays(2 * days, 6 * days).length));

      await page.getByRole('searchbox').fill('origin:(SFO');
      await text('#problem').not.toBe('');
      await page.getByRole('searchbox').fill('origin:ORD delay:>0');
      await text('#problem').toBe('');
      const late = ROWS.filter(({ origin, delay }) => origin === 'ORD' && delay > 0);
      await page.reload();
      await text('#count').toBe(counted(inDays(2 * days, 6 * days, late).length));
      await text('#period').toBe(dragged);
      expect(await page.getByRole('searchbox').inputValue()).toBe('origin:ORD delay:>0');

      await press(page.getByRole('button', { name: 'Zoom out' }));
      await text('#count').toBe(counted(late.length));
      await page.goBack();
      await text('#period').toBe(dragged);
    });

    test('a press on one bar zooms, and so do the keys', async () => {
      const { page, text } = await open(screen);
      const { x, y } = await pointAt(page, 2.5, bars);
      await (screen.hasTouch ? page.touchscreen.tap(x, y) : page.mouse.click(x, y));
      await text('#period').toBe(third);

      await page.mouse.move(0, 0);
      await page.getByRole('button', { name: 'Zoom out' }).focus();
      for (const key of ['Tab', 'Escape']) await page.keyboard.press(key);
      await text('#period').toBe('All time');
      for (const key of ['Home', 'ArrowRight', 'ArrowRight', ...Array(3).fill('Shift+ArrowRight'), 'Enter'])
        await page.keyboard.press(key);
      await text('#period').toBe(dragged);
    });
  });

  describe.each(SCREENS)('on a $name', (screen) => {
    test('the table fits, and breaks no code in two', async () => {
      const { page, width } = await open(screen);
      // The cell is found and measured in one step, since a reload replaces the rows.
      const lines = await page.evaluate(() => {
        const range = document.createRange();
        range.selectNodeContents(
          [...document.querySelectorAll('td')].find((cell) => cell.innerText === 'GSO')!,
        );
        return range.getClientRects().length;
      });
      expect(lines).toBe(1);
      expect(await page.locator('.scrolls').evaluate((card) => card.scrollWidth - card.clientWidth)).toBe(0);
      expect(await width()).toBe(screen.viewport.width);
    });

    test('the form adds the flight that was typed, and says what came of it', async () => {
      const { page, text, press } = await open(screen);
      async function add(delay: string) {
        await press(page.getByRole('button', { name: 'Add a flight' }));
        await page.getByLabel('To', { exact: true }).fill('lis');
        await page.getByLabel('Delay').fill(delay);
        await page.getByLabel('Miles').fill('9999');
        await press(page.getByRole('button', { name: 'Add', exact: true }));
      }

      await add('7');
      await text('#notice').toBe('Added a flight from SFO to LIS on 2001/03/31 23:59.');
      await text('#latest tr:first-child').toBe('2001/03/31 23:59 SFO LIS 7 9999');

      await page.getByRole('searchbox').fill('origin:NONE');
      await text('#count').toBe('0 flights');
      await text('#notice').toBe('');
      await add('8');
      await text('#notice').toMatch(/hides it\.$/);
      await add('99999999999');
      await text('#refusal').toContain('delay');
      expect(await flights().count()).toBe(ROWS.length + 2);
    });

    test('a far-off date, missing values and markup do no harm', async () => {
      const { page, text, width } = await open(screen);
      const destination = '<img src=x onerror="throw 1">'.repeat(5);
      await flights().index({ date: '9999/12/31 23:59', destination, delay: null });
      await flights().index({ date: '0001/01/01 00:00' });
      await text('#count').toBe(counted(ROWS.length + 2));
      await text('#latest tr:first-child').toBe(`9999/12/31 23:59 – ${destination} – –`);
      await text('#bars').toMatch(/ years$/);
      await text('#problem').toBe('');
      expect(await width()).toBe(screen.viewport.width);

      for (const [key, date] of Object.entries({ Home: '0001/01/01', End: '9999/12/31' })) {
        await page.locator('#timeline').press(key);
        await page.keyboard.press('Enter');
        await text('#count').toBe('1 flight');
        await text('#latest').toContain(date);
        await page.keyboard.press('Escape');
        await text('#count').toBe(counted(ROWS.length + 2));
      }
    });

    test('an address with no valid period shows everything', async () => {
      const { text } = await open(screen, '/_demo?from=2001-02-01&to=soon');
      await text('#count').toBe(counted(ROWS.length));
    });

    test('the count moves while writes come faster than answers', async () => {
      const { page, text } = await open(screen);
      await page.route('**/graphql', (route) => sleep(400).then(() => route.continue().catch(() => {})));
      const counts = new Set<string>();
      let written = 0;
      for (; counts.size < 4 && written < 1000; written++) {
        await flights().index({ date: '2001/02/01 00:00' });
        counts.add(await page.locator('#count').innerText());
      }
      expect(counts.size).toBe(4);
      await text('#count').toBe(counted(ROWS.length + written));
    });
  });

  test('is not "Live" while the server is down, and catches up afterwards', async () => {
    const views = [await open(DESKTOP), await open(PHONE)];
    await server.stop('SIGKILL');
    for (const { text } of views) await text('#live').toBe('Reconnecting…');

    server = await serve(['--demo', '--port', new URL(server.url).port], env);
    await flights().index({ date: '2001/02/01 00:00' });
    for (const { text } of views) {
      await text('#live').toBe('Live');
      await text('#count').toBe(counted(ROWS.length + 1));
    }
  });
});
