import { expect, test } from 'vitest';
import { jsonEquals } from '../../server/json/value.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { describeShared, readCases } from '../support/shared.ts';
import { failureOf, update } from './support.ts';

// Java and JavaScript may differ in the last digit of a logarithm.
const isClose = (a: unknown, b: unknown) =>
  typeof a === 'bigint' || typeof b === 'bigint' || Number.isInteger(Number(b))
    ? String(a) === String(b) || (typeof b !== 'bigint' && Number(a) === Number(b))
    : Math.abs(Number(a) / Number(b) - 1) <= 1e-14;

describeShared('scripts recorded from OpenSearch', 'oracle/scripts.json', (file) => {
  test.each(readCases(file))('$id', ({ source, params, doc, result, error }) => {
    if (error) {
      expect(failureOf(source, doc, params).code).toBe(`SCRIPT_${error.toUpperCase()}_ERROR`);
      return;
    }
    const { op, document } = update(source, doc, params);
    expect(op).toBe(result.op);
    if (op === 'delete') return;
    expect(jsonEquals(document.source, result.source, isClose), stringifyJson(document.source)).toBe(true);
  });
});
