import type { Browser, BrowserContextOptions, Locator } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

export const PATIENCE = { timeout: 60_000 };

export const DESKTOP = { name: 'desktop', viewport: { width: 1280, height: 860 }, hasTouch: false };
export const PHONE = { name: 'phone', viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
export const SCREENS = [DESKTOP, PHONE];

/** Opens a page for one test, as on a first visit. The test fails if the page throws. */
export async function visit(browser: Browser, screen: BrowserContextOptions, url: string) {
  const page = await browser.newPage(screen);
  const errors: unknown[] = [];
  page.on('pageerror', (error) => errors.push(error));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url, PATIENCE);
  return {
    page,
    /** Waits for an element's text, in which every kind of space reads as a plain one. */
    text: (selector: string) =>
      expect.poll(async () => (await page.locator(selector).innerText()).replace(/\s+/g, ' '), PATIENCE),
    /** Taps or clicks, as the screen's user would. */
    press: (target: Locator) => (screen.hasTouch ? target.tap() : target.click()),
    /** A page that is too wide, or has no viewport tag, is wider than its screen. */
    width: () => page.evaluate(() => document.documentElement.scrollWidth),
  };
}
