/** Tells the codemods how to write a type's conversions, operations and initialisers. */
import { calling as call, type Spelling } from '../../../../codemods/support/spelling.js';
import { type Blueprint, type Blueprints, differenceOf } from './blueprint.js';
import { allows, allowsIdiom } from '../kinds.js';
import type { Style } from '../model.js';

export function spellingOf(blueprint: Blueprint, all: Blueprints, style: Style): Spelling {
  const { names, switchable, kinds, role } = blueprint;
  const difference = differenceOf(blueprint, all)?.typedefs[0];
  const isBlock = !blueprint.asMacro && blueprint.invocations.length === 0;
  const between = { before: `${names.open} `, after: ` ${names.close}` };
  const affixes = switchable
    ? {
        member: call(names.member),
        initialiser: kinds.has('array') || kinds.has('record') ? between : call(names.initialiser),
        literal: kinds.has('array') ? { ...between, before: `(${names.type})${between.before}` } : call(names.literal),
      }
    : {
        member: { before: '', after: `.${names.field}` },
        initialiser: { before: '{ ', after: ' }' },
        literal: { before: `(${names.type}){ `, after: ' }' },
      };
  return {
    wrap: names.wrap,
    wrapOfName: switchable && !kinds.has('array') ? names.typed : names.wrap,
    unwrap: names.unwrap,
    raw: names.raw,
    memberName: names.field,
    readsMember: style.unwrap === 'member',
    switchable,
    operation: (operation) =>
      [...kinds].every((kind) => allows(kind, role, operation)) ? names[operation] : undefined,
    idiom: (idiom) =>
      isBlock && [...kinds].every((kind) => allowsIdiom(kind, role, idiom)) ? names[idiom] : undefined,
    scale: role?.kind === 'quantity' ? names.scale : undefined,
    point: difference && { difference, add: names.add, sub: names.sub, diff: names.diff },
    ...affixes,
  };
}
