/** Writes and recognises `min_T`, `max_T` and `load_T`. Each has one definition, which serves both forms of a type. */
import type { Idiom } from '../../../../codemods/support/spelling.js';
import type { Locals, Names } from '../blueprints/names.js';

interface Form {
  readonly names: Names;
  readonly locals: Locals;
  readonly switchable: boolean;
}

/** `head` is what stands before a function's name, and `type` is that of its parameters. */
export function idiomLine(idiom: Idiom, { names, locals, switchable }: Form, head: string, type: string): string {
  const { a, b } = locals;
  // A function would need the object's address, which a member of a packed struct must not give.
  if (idiom === 'load')
    return `#define ${names.load}(${a}) ${names.wrap}(${switchable ? `${names.member}(${a})` : `(${a}).${names.field}`})`;
  const test = `${names[idiom === 'min' ? 'lt' : 'gt']}(${a}, ${b})`;
  // The scalar form has no functions, and the two forms must evaluate an argument equally often.
  return switchable
    ? `#define ${names[idiom]}(${a}, ${b}) ${names.wrap}(${test} ? ${names.unwrap}(${a}) : ${names.unwrap}(${b}))`
    : `${head} ${names[idiom]}(${type} ${a}, ${type} ${b}) { return ${test} ? ${a} : ${b}; }`;
}

const LOAD = /^# define ([^ ]+) \( ([^ ]+) \) ([^ ]+) \( (?:\( \2 \) \. [^ ]+|[^ ]+ \( \2 \)) \)$/;
const CHOICES = [
  /^# define ([^ ]+) \( [^()]+ \) [^ ]+ \( ([^ ]+) \( [^()]+ \) \? /,
  / ([^ ]+) \( [^()]+ \) \{ return ([^ ]+) \( [^()]+ \) \? [^ ]+ : [^ ]+ ; \}$/,
];

/** Goes by the body, since the name may have been changed. `text` has one space between tokens. */
export function idiomIn(text: string, names: Partial<Names>): { idiom: Idiom; name: string } | undefined {
  const [, loader, , wrap] = LOAD.exec(text) ?? [];
  if (loader && wrap === names.wrap) return { idiom: 'load', name: loader };
  const [, name, test] = CHOICES.map((pattern) => pattern.exec(text)).find((match) => match) ?? [];
  if (!name || (test !== names.lt && test !== names.gt)) return undefined;
  return { idiom: test === names.lt ? 'min' : 'max', name };
}
