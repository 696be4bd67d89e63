import { execFile } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { chart } from '../../bench/chart.ts';
import { summarize } from '../../bench/measure.ts';
import { sharesIn } from '../../bench/profiles.ts';
import { report } from '../../bench/report.ts';
import { temporaryFolder } from '../support/process.ts';
import { startServer } from '../support/server.ts';

test('the benchmark runs at a tiny size, and its three ways of asking get the same answers', async () => {
  // Kalends's own REST API stands in for the server that it races.
  const { url } = await startServer();
  const profiles = temporaryFolder();
  const size = ['--documents', '2000', '--runs', '3', '--seconds', '0.05', '--lanes', '2'];
  const flags = [...size, '--opensearch', url, '--profile', profiles];
  const { stdout } = await promisify(execFile)('npm', ['run', '--silent', 'bench', '--', ...flags]);
  expect(stdout).toMatch(/^\| Daily histogram over 170 days( +\| [\d.,]+ ms){3} /m);
  expect(stdout).toMatch(/^\| Reindex of the flights +\| [\d.,]+\/s/m);
  expect(stdout).toMatch(/^\| Flights( +\| [\d.]+ MB){3} /m);
  expect(stdout).toMatch(/^\| Gets from 64 clients( +\| [\d.,]+\/s){3} /m);
  expect(stdout).toMatch(/^\| bulk( +\| \d+){5} /m);
  expect(JSON.parse(await readFile(join(profiles, 'get.cpuprofile'), 'utf8'))).toHaveProperty('samples');
}, 300_000);

test('laps are summed up together', () => {
  const lap = (first: number) => ({
    operations: 100,
    millis: Array.from({ length: 100 }, (_, n) => first + n),
    answers: [],
  });
  expect(summarize(lap(101), lap(1))).toEqual({ operations: 200, typical: 100, p99: 198 });
});

test("a profile's time goes to the package that was running, or that called a built-in function", async () => {
  const frames = [
    { functionName: '(root)', url: '', children: [2, 3, 4, 6] },
    { functionName: '(idle)', url: '' },
    { functionName: '(garbage collector)', url: '' },
    { functionName: 'serialize', url: 'file:///app/node_modules/bson/lib/bson.cjs', children: [5] },
    { functionName: 'utf8Write', url: '' },
    { functionName: 'emit', url: 'node:events' },
  ];
  const nodes = frames.map(({ children, ...callFrame }, place) => ({ id: place + 1, callFrame, children }));
  const file = join(temporaryFolder(), 'get.cpuprofile');
  await writeFile(
    file,
    JSON.stringify({ nodes, samples: [2, 3, 4, 5, 6], timeDeltas: [900, 10, 20, 30, 40] }),
  );
  expect(sharesIn(file)).toEqual([0, 0, 50, 40, 10]);
});

const turn = (typical: number) => ({ operations: 1, typical, cpu: { client: 1, server: 1, mongod: 1 } });
const turns = { kalends: turn(10), peer: turn(5), driver: turn(8) };

test.each([
  { target: { ratio: 0.5 }, turns, met: 'Yes' },
  { target: { ratio: 0.6 }, turns, met: '**No**' },
  { target: { timesDriver: 1.25 }, turns, met: 'Yes' },
  { target: { timesDriver: 1.2 }, turns, met: '**No**' },
  { target: { ratio: 0.5 }, turns: { kalends: turns.kalends }, met: '' },
])('whether $target is met: $met', ({ met, ...race }) => {
  const [, , row] = report([{ name: 'Get', ...race }]).split('\n');
  expect(row?.split('|').at(-2)?.trim()).toBe(met);
});

test('the chart puts a ratio of 1 halfway between 0.1 and 10', () => {
  const svg = chart(
    [1, 10, 100].map((ours) => ({ name: 'Get', turns: { kalends: turn(ours), peer: turn(10) } })),
  );
  const [ahead = 0, level, behind = 0] = [...svg.matchAll(/<circle cx="(\d+)"/g)].map(([, x]) => Number(x));
  expect(ahead).toBeGreaterThan(behind);
  expect(level).toBe((ahead + behind) / 2);
});
