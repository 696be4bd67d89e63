import { Members } from '../../members.ts';
import { type Parser, readValues, readValueType } from '../parser.ts';
import { renderValue } from './percentiles.ts';

export const weightedAvg: Parser<'weightedAvg'> = (body) => {
  const members = new Members(body, ['value', 'weight', 'format', 'value_type']);
  const [value] = readValues(members.required('value'), []);
  const [weight] = readValues(members.required('weight'), []);
  const options = {
    ...value,
    weight,
    format: members.text('format') ?? value.format,
    valueType: members.read('value_type', readValueType) ?? value.valueType,
  };
  return {
    definition: { kind: 'weightedAvg', options },
    render: (results, name) => renderValue(results, name, options),
    numbers: { value: 'value' },
    measureOf: (name = 'value') => (name === 'value' ? { ...options, by: 'weightedAvg' } : undefined),
  };
};
