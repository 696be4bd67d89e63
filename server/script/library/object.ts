import { ScriptException } from '../runtime/exception.ts';
import { naturalOrder } from '../runtime/order.ts';
import { isSubtype, TYPE_NAMES } from '../runtime/types.ts';
import { equals, toText } from '../runtime/values.ts';
import { methods, statics } from './define.ts';

const EXCEPTIONS = [...TYPE_NAMES].filter((type) => isSubtype(type, 'Exception'));

export const OBJECT_MEMBERS = [
  ...methods('Object', {
    'String toString()': toText,
    'boolean equals(def)': equals,
  }),
  ...methods('Comparable', { 'int compareTo(def)': naturalOrder }),
  ...statics('Objects', {
    'boolean equals(def, def)': equals,
    'boolean isNull(def)': (value) => value === null,
    'boolean nonNull(def)': (value) => value !== null,
    'String toString(def)': toText,
    'String toString(def, String)': (value, fallback) => toText(value ?? fallback),
    'Object requireNonNull(Object)': (value) => value,
  }),
  ...methods('Exception', { 'String getMessage()': ({ message }) => message }),
  ...EXCEPTIONS.flatMap((type) =>
    statics(type, {
      'Exception new()': () => new ScriptException(type, null),
      'Exception new(String)': (message) => new ScriptException(type, message),
    }),
  ),
];
