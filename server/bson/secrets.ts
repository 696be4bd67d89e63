/** Words that mark a secret wherever they stand in a name, also when run together with others: "userpassword". */
const ANYWHERE =
  /passw(?:or)?d|passphrase|passcode|credential|(?:api|private|secret|access|signing|encryption)key/;

/** Words that mark one only when they stand alone or end a word: "secretary" and "tokenizer" are no secrets. */
const WORD = /^(?:\w*(?:secret|token)s?|pwd?|salt|t?otp|jwt|cvv|cvc|ssn|authorization|cookies?|bcrypt)$/;

/** Names that are secrets as a whole, though their words are not: "boardingPass" and "commitHash" are none. */
const WHOLE =
  /^(?:pass|hash|pin|passhash|hashedpass|sessionid|(?:recovery|backup|reset|verification)codes?)$/;

/** Whether a field's name suggests that its value must not be published. */
export function looksSecret(name: string): boolean {
  const words = name
    .replace(/([a-z])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, '$1$3 $2$4')
    .toLowerCase()
    .split(/[^a-z]+/);
  const joined = words.join('');
  return ANYWHERE.test(joined) || WHOLE.test(joined) || words.some((word) => WORD.test(word));
}
