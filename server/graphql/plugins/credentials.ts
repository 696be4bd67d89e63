const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const SECRET_MEMBER = new RegExp(
  String.raw`\b(password|headers): (?:${STRING}|\{(?:${STRING}|[^"}])*\}|[^\s,}]+)`,
  'g',
);
const SECRET_PATH = / at "([\w.]*\bremote\.password)";/;
const USER_IN_URL = /:\/\/[^\s"/@]*@/g;

/** GraphQL quotes a whole input object when one of its members is wrong, and a remote's credentials with it. */
export function withoutCredentials(message: string): string {
  const path = SECRET_PATH.exec(message)?.[1];
  if (path) return `"${path}" must be a string.`;
  return message.replace(SECRET_MEMBER, '$1: ***').replace(USER_IN_URL, '://***@');
}
