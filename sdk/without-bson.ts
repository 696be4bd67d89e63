// A browser runs no MongoDB driver. So the `browser` table of package.json puts this file in the place of `bson.ts`
// and `mongo-writes.ts`, which keeps a bundle small. A BSON value that JSON would lose is then refused.

export const convertValue = (value: unknown): unknown => value;

export const withMongoId = <Write>(write: Write): Write => write;

export const withMongoIds = withMongoId;

export const idSeparator = (): typeof withMongoId => withMongoId;
