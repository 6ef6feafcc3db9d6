/** The names through which a value of a strong type can get from one language to the other. */
import { reachable } from '../../../base/collections.js';
import { bare, type CType, type FunctionType } from '../../../c/types/types.js';
import { innerTypesOf, type StrongTypes } from '../../../decide/strong.js';
import { isSource } from '../../../project/files/languages.js';
import type { Survey } from '../../../read/model.js';

export interface Carrier {
  readonly name: string;
  /** Its own type, if it is a function. */
  readonly called: FunctionType | undefined;
  /** The C file that defines it. */
  readonly home: string | undefined;
  /** The functions to which it leads through pointers. Either language may define those. */
  readonly pointed: readonly FunctionType[];
}

/** The external functions and variables, and the typedefs of functions, whose types lead to the strong type. */
export function carriersOf(name: string, { linked, typedefs, sources }: Survey, types: StrongTypes): Carrier[] {
  const innerOf = (type: CType): CType[] => {
    const shape = bare(type);
    if (shape.kind !== 'record') return innerTypesOf(type);
    // A struct that only a source completes is opaque to C++.
    const { brace, members = [] } = shape.structure;
    return brace !== undefined && isSource(sources.file(brace).path) ? [] : members.map((member) => member.type);
  };
  const carrier = (word: string, type: CType, isLinked: boolean, home?: string): Carrier | [] => {
    const parts = [...reachable(type, innerOf)];
    if (!parts.some((part) => types.strongOf(part)?.name === name)) return [];
    const functions = parts.map(bare).filter((shape) => shape.kind === 'function');
    const called = isLinked && bare(type).kind === 'function' ? functions.shift() : undefined;
    return { name: word, called, home, pointed: functions };
  };
  const external = linked.filter(({ privateTo, owned }) => owned && privateTo === undefined);
  const defined = new Set(external.filter(({ definition }) => definition).map((each) => each.name));
  const isFunctionOrPointer = (type: CType): boolean =>
    [type, ...innerTypesOf(type)].some((part) => bare(part).kind === 'function');
  return [
    ...external
      .filter((each) => each.definition || !defined.has(each.name))
      .flatMap((each) =>
        carrier(each.name, each.type, true, each.definition ? sources.file(each.nameToken).path : undefined),
      ),
    ...typedefs
      .filter(({ typedef, fileScope }) => fileScope && typedef.owned && isFunctionOrPointer(typedef.type))
      .flatMap(({ typedef }) => carrier(typedef.name, typedef.type, false)),
  ];
}
