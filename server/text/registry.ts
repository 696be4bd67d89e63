import { KalendsError } from '../common/errors.ts';
import { quote } from '../json/stringify.ts';
import type { JsonValue } from '../json/value.ts';
import { suggest } from '../common/suggest.ts';
import type { Named } from './analyzer.ts';
import { checkIgnoredParameters } from './ignored-parameters.ts';
import { PartParameters, type PartTypes } from './parameters.ts';

/**
 * The parts of one kind, such as tokenizers, by name. It has those that a section of the settings defines, and each
 * built-in type with its default parameters. `custom` builds a definition that names no type.
 */
export class Registry<Part> {
  readonly #section: string;
  readonly #types: PartTypes<Part>;
  readonly #custom: PartTypes<Part>;
  readonly #defined = new Map<string, Part>();
  readonly #builtIn = new Map<string, Part>();

  constructor(
    sections: PartParameters,
    section: string,
    types: PartTypes<Part>,
    custom?: (parameters: PartParameters) => Part,
  ) {
    this.#section = section;
    this.#types = types;
    this.#custom = custom === undefined ? {} : { custom };
    for (const [name, definition] of sections.entries(section)) {
      this.#defined.set(name, this.#build(`analysis.${section}.${name}`, definition).part);
    }
  }

  defines(name: string): boolean {
    return this.#defined.has(name);
  }

  named(name: string): Part {
    const known = this.#defined.get(name) ?? this.#builtIn.get(name);
    if (known !== undefined) return known;
    if (!Object.hasOwn(this.#types, name)) {
      throw new KalendsError('INVALID_ARGUMENT', `There is no ${this.#section} named ${quote(name)}.`, {
        value: name,
        hint: suggest(name, [...this.#defined.keys(), ...Object.keys(this.#types)]),
      });
    }
    const { part } = this.#build(name, { type: name });
    this.#builtIn.set(name, part);
    return part;
  }

  resolve(reference: JsonValue): Named<Part> {
    if (typeof reference === 'string') return { name: reference, part: this.named(reference) };
    return this.#build(this.#section, reference);
  }

  #build(path: string, definition: JsonValue): Named<Part> {
    const types = { ...this.#types, ...this.#custom };
    return PartParameters.read(path, definition, (parameters) => {
      const type = parameters.string('type') ?? Object.keys(this.#custom)[0];
      if (type === undefined) throw parameters.invalid('type', `one of ${Object.keys(types).join(', ')}`);
      checkIgnoredParameters(this.#section, type, parameters);
      return { name: `__anonymous__${type}`, part: parameters.lookUp('type', type, types)(parameters) };
    });
  }
}
