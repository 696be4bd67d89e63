import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { describeInBrowser } from '../support/browser.ts';
import { readDataset } from '../support/datasets.ts';
import { freshDatabaseUri, serve } from '../support/process.ts';
import { SCREENS, visit } from '../support/screens.ts';

const FILMS = readDataset<any[]>('movies.json');
let url: string;
beforeAll(async () => void ({ url } = await serve(['--demo'], { MONGODB_URI: freshDatabaseUri() })));

describeInBrowser("the demo's films", (browser) => {
  describe.each(SCREENS)('on a $name', (screen) => {
    test('a search forgives a typo, marks what it found, and says what it left out', async () => {
      const { page, text, press, width } = await visit(browser(), screen, `${url}/_demo`);
      await press(page.getByRole('link', { name: 'Films' }));
      await text('#count').toBe('3,201 films');
      await press(page.getByRole('button', { name: 'Show more' }));
      await page.locator('#films li').nth(39).waitFor();

      await page.getByRole('searchbox').pressSequentially('spielbreg jur');
      await text('#films li:first-child h3').toBe('Jurassic Park');
      const marks = page.locator('#films li:first-child em');
      await expect.poll(() => marks.allInnerTexts()).toEqual(['Jurassic', 'Spielberg']);
      expect(await page.getByRole('button', { name: 'Show more' }).isVisible()).toBe(false);

      await page.getByRole('searchbox').fill('zzzzqq casablanca');
      await text('#notice').toMatch(/Left out: zzzzqq$/);
      expect(await width()).toBe(screen.viewport.width);
    });

    test('several values of a facet can be ticked, and a reload keeps them', async () => {
      const { page, text, press } = await visit(browser(), screen, `${url}/_demo/films?q=spielberg`);
      const count = (genres: string[], rating?: string) =>
        FILMS.filter(
          (film) =>
            film.Director === 'Steven Spielberg' &&
            genres.includes(film['Major Genre']) &&
            (!rating || film['MPAA Rating'] === rating),
        ).length;
      const box = (value: string) => page.locator(`input[value="${value}"]`);
      if (screen.hasTouch) await press(page.locator('summary'));

      await press(box('Drama'));
      await text('#count').toBe(`${count(['Drama'])} films`);
      await text('label:has([value=Adventure])').toBe(`Adventure ${count(['Adventure'])}`);
      // The keyboard's place survives each new answer.
      await box('Adventure').press('Space');
      await text('#count').toBe(`${count(['Drama', 'Adventure'])} films`);
      expect(await page.locator(':focus').getAttribute('value')).toBe('Adventure');
      await press(box('PG-13'));
      await text('label:has([value=Drama])').toBe(`Drama ${count(['Drama'], 'PG-13')}`);

      await page.reload();
      await text('#count').toBe(`${count(['Drama', 'Adventure'], 'PG-13')} films`);
      await text('summary').toBe('Filters (3)');
      expect(await page.locator(':checked').count()).toBe(3);
    });

    test('markup stays text, and a missing value shows as nothing', async () => {
      const markup = '<img src=x onerror="throw 1"> &amp; <em>';
      const movies = createClient({ url }).index('movies');
      const { id } = await movies.index({ Title: `Xyzzy ${markup}`, Director: markup, Distributor: markup });
      onTestFinished(async () => void (await movies.delete(id)));

      const { page, text, width } = await visit(browser(), screen, `${url}/_demo/films/?q=xyzzy`);
      await text('#films').toBe(`Xyzzy ${markup} ${markup}`);
      expect(await page.locator('#distributor span').textContent()).toBe(markup);
      expect(await page.locator('img, em').allInnerTexts()).toEqual(['Xyzzy']);
      expect(await width()).toBe(screen.viewport.width);
    });
  });
});
