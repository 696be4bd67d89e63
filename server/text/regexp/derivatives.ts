import { getOrCreate } from '../../common/collections.ts';
import type { CharacterRange, Expression } from './expression.ts';

type Shape =
  | { readonly kind: 'set'; readonly ranges: readonly CharacterRange[] }
  | { readonly kind: 'emptyText' }
  | { readonly kind: 'pair'; readonly head: Language; readonly tail: Language }
  | { readonly kind: 'union' | 'intersection'; readonly parts: readonly Language[] }
  | { readonly kind: 'repeat'; readonly part: Language; readonly min: number; readonly max: number }
  | { readonly kind: 'complement'; readonly part: Language };

/** A set of texts. Two with the same shape are the same object. */
export interface Language {
  readonly id: number;
  readonly shape: Shape;
  readonly hasEmptyText: boolean;
  /** By character. */
  readonly derivatives: Map<number, Language>;
}

/**
 * Brzozowski's derivatives: what is left of a language's texts after a first character. Unions and intersections are
 * kept flat, sorted and free of repeats, which is what leaves an expression with only finitely many derivatives.
 */
export class Languages {
  readonly #known = new Map<string, Language>();
  readonly #spend: (steps: number) => void;
  readonly #emptyText: Language;
  readonly #nothing: Language;
  readonly #everything: Language;

  /** `spend` is told of all work, and throws to stop it. */
  constructor(spend: (steps: number) => void) {
    this.#spend = spend;
    this.#emptyText = this.#intern('', { kind: 'emptyText' }, true);
    this.#nothing = this.of({ kind: 'set', ranges: [] });
    this.#everything = this.#complement(this.#nothing);
  }

  of(expression: Expression): Language {
    switch (expression.kind) {
      case 'set':
        return this.#intern(`[${expression.ranges.join()}`, expression, false);
      case 'sequence':
        return expression.parts.reduceRight((tail, head) => this.#pair(this.of(head), tail), this.#emptyText);
      case 'union':
      case 'intersection': {
        const parts = expression.parts.map((part) => this.of(part));
        return this.#join(expression.kind, parts);
      }
      case 'repeat':
        return this.#repeat(this.of(expression.part), expression.min, expression.max);
      case 'complement':
        return this.#complement(this.of(expression.part));
    }
  }

  derive(language: Language, character: number): Language {
    this.#spend(1);
    return getOrCreate(language.derivatives, character, () => this.#derive(language.shape, character));
  }

  #derive(shape: Shape, character: number): Language {
    switch (shape.kind) {
      case 'emptyText':
        return this.#nothing;
      case 'set': {
        const isMember = shape.ranges.some(([first, last]) => first <= character && character <= last);
        return isMember ? this.#emptyText : this.#nothing;
      }
      case 'pair': {
        const inHead = this.#pair(this.derive(shape.head, character), shape.tail);
        if (!shape.head.hasEmptyText) return inHead;
        return this.#join('union', [inHead, this.derive(shape.tail, character)]);
      }
      case 'union':
      case 'intersection': {
        const parts = shape.parts.map((part) => this.derive(part, character));
        return this.#join(shape.kind, parts);
      }
      case 'repeat': {
        const others = this.#repeat(shape.part, Math.max(0, shape.min - 1), shape.max - 1);
        return this.#pair(this.derive(shape.part, character), others);
      }
      case 'complement':
        return this.#complement(this.derive(shape.part, character));
    }
  }

  #pair(head: Language, tail: Language): Language {
    if (head === this.#nothing || tail === this.#emptyText) return head;
    if (tail === this.#nothing || head === this.#emptyText) return tail;
    const hasEmptyText = head.hasEmptyText && tail.hasEmptyText;
    return this.#intern(`${head.id} ${tail.id}`, { kind: 'pair', head, tail }, hasEmptyText);
  }

  #join(kind: 'union' | 'intersection', given: readonly Language[]): Language {
    const isUnion = kind === 'union';
    const [neutral, decisive] = isUnion
      ? [this.#nothing, this.#everything]
      : [this.#everything, this.#nothing];
    const distinct = new Set(given.flatMap((part) => (part.shape.kind === kind ? part.shape.parts : part)));
    this.#spend(distinct.size);
    if (distinct.has(decisive)) return decisive;
    distinct.delete(neutral);
    const parts = [...distinct].sort((left, right) => left.id - right.id);
    if (parts.length < 2) return parts[0] ?? neutral;
    const hasEmptyText = parts[isUnion ? 'some' : 'every']((part) => part.hasEmptyText);
    return this.#intern(`${kind}${parts.map(({ id }) => id).join()}`, { kind, parts }, hasEmptyText);
  }

  #repeat(part: Language, min: number, max: number): Language {
    if (max === 0) return this.#emptyText;
    const hasEmptyText = min === 0 || part.hasEmptyText;
    return this.#intern(`${part.id}{${min},${max}`, { kind: 'repeat', part, min, max }, hasEmptyText);
  }

  #complement(part: Language): Language {
    if (part.shape.kind === 'complement') return part.shape.part;
    return this.#intern(`~${part.id}`, { kind: 'complement', part }, !part.hasEmptyText);
  }

  #intern(key: string, shape: Shape, hasEmptyText: boolean): Language {
    const id = this.#known.size;
    return getOrCreate(this.#known, key, () => ({ id, shape, hasEmptyText, derivatives: new Map() }));
  }
}
