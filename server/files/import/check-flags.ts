import { resolve } from 'node:path';
import { KalendsError } from '../../common/errors.ts';
import { suggest } from '../../common/suggest.ts';
import { dateCodec } from '../../dates/date-codec.ts';
import { quote } from '../../json/stringify.ts';
import { declareField } from '../../mapping/declaration.ts';
import { traitsOfDefinition } from '../../mapping/field-types.ts';
import { isCount, SERIAL } from './infer/date-notation.ts';
import type { PlannedField } from './infer/plan.ts';
import type { ImportOptions } from '../options.ts';

const badFlag = (message: string, hint?: string): Error =>
  new KalendsError('INVALID_ARGUMENT', message, { hint });

export function checkFlags(
  file: string,
  { dateFormat = [], type = [], locale, rejects }: ImportOptions,
): void {
  for (const { field, value } of dateFormat) {
    if (value !== SERIAL) dateCodec('date', value, locale);
    if (field === undefined && isCount(value)) {
      const hint = `Name the field, as in --date-format created=${value}.`;
      throw badFlag(`Any column of numbers would fit the date format ${quote(value)}.`, hint);
    }
  }
  for (const { field, value } of type) declareField(field, { type: value });
  if (locale !== undefined && dateFormat.length === 0) throw badFlag('--locale needs a --date-format.');
  if (rejects !== undefined && resolve(rejects) === resolve(file))
    throw badFlag('--rejects names the file that is being read.', 'Choose another.');
}

/** A flag that has no effect is likely a mistake, and it is cheaper to find that out before the import. */
export function checkFlagsApply(
  { dateFormat = [], type = [] }: ImportOptions,
  fields: readonly PlannedField[],
): void {
  if (fields.length === 0) return;
  const paths = fields.map(({ path }) => path);
  const dates = fields.filter(({ definition }) => traitsOfDefinition(definition).isDate);
  for (const { field } of [...dateFormat, ...type]) {
    if (field !== undefined && !paths.includes(field))
      throw badFlag(`The sample has no value for the field ${quote(field)}.`, suggest(field, paths));
  }
  for (const { field, value } of dateFormat) {
    if (!dates.some(({ path }) => path === (field ?? path)))
      throw badFlag(`The date format ${quote(value)} applies to no date field.`, 'Compare it with the file.');
  }
}
