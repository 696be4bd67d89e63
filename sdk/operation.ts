// The generated operations are written in a shorthand, which keeps the browser bundle small.
// scripts/operation-texts.mjs writes it, and this file turns it into GraphQL.
import type { DocumentTypeDecoration } from './typed-document.ts';

/** The text of a GraphQL operation, with its types. */
export type Operation<Result, Variables> = string & DocumentTypeDecoration<Result, Variables>;

const VARIABLE = /(:?)\$(\w+)(:[\w![\]=]+)?/g;

/**
 * In the shorthand, a variable is declared where it is first used, and an argument of the same name is left out.
 * So `query Q{task($id:ID!){kind}}` stands for `query Q($id:ID!){task(id:$id){kind}}`.
 */
export function operation<Result, Variables>(shorthand: string): Operation<Result, Variables> {
  let declared = '';
  const text = shorthand.replace(VARIABLE, (_, colon: string, name: string, type?: string) => {
    if (type) declared += `$${name}${type}`;
    return `${colon || ` ${name}:`}$${name}`;
  });
  return declared ? text.replace('{', `(${declared}){`) : text;
}

/** The mutation of the field `name`, whose one argument is an `input` of the type that is named after it. */
export function mutation<Result, Variables>(name: string, selection: string): Operation<Result, Variables> {
  const title = name.replace(/./, (first) => first.toUpperCase());
  return operation(`mutation ${title}{${name}($input:${title}Input!){${selection}}}`);
}
