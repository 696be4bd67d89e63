// Followers are an operator's business. So the `browser` table of package.json puts this file in the place of
// `followers.ts`, which keeps a page's bundle small. A page can still steer them with `graphql()`.

function refuse(): never {
  throw new TypeError('In a browser, use graphql() for followers.');
}

export const followers = (): object => new Proxy({}, { get: () => refuse });
