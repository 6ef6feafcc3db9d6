/** Makes a project from a recipe: it runs each feature, and puts what they give into headers and units. */
import type { PlanOptions } from '../../../src/index.js';
import { expression } from './features/expression.js';
import { FEATURES } from './features/index.js';
import type { Parts } from './features/model.js';
import { layOut, type Piece, type SourceFile } from './layout.js';
import { combinationsOf, type Either, eitherOf, type Option, optionsFor } from './options.js';
import { randomFor } from './random.js';
import type { Recipe } from './recipe.js';
import { rolesFor, type Typedef, typedefsFor } from './typedefs.js';

const PREFIXES = 'uart pump fan led disk net cache timer motor radio adc gpio dma spi clock valve'.split(' ');

/** The line that `main` prints before the output of a feature starts with this. */
export const SECTION = '== ';

export interface Project {
  readonly files: Readonly<Record<string, SourceFile>>;
  /** The first one holds `main`. */
  readonly units: readonly string[];
  /** The units that arrive only after the rest has been migrated. */
  readonly later: readonly string[];
  /** Every combination of the options, and whether strongify is told of it. */
  readonly combinations: readonly { readonly flags: readonly string[]; readonly isNamed: boolean }[];
  readonly command: PlanOptions;
}

/** What all the features of a project share. */
interface Frame {
  readonly seed: number;
  readonly typedefs: readonly Typedef[];
  readonly options: readonly Option[];
  /** The options that some text depends on. The others would only repeat builds. */
  readonly used: Set<Option>;
  /** Empty, or a folder's name and a slash. */
  readonly headers: string;
  readonly clients: readonly string[];
}

interface Instance extends Parts {
  readonly owner: string;
  readonly prefix: string;
  readonly unit: string;
}

export function generate({ seed, features, modes }: Recipe): Project {
  const random = randomFor(seed, 'project');
  const [sources, headers] = random.chance(0.15) ? ['src/', 'include/'] : ['', ''];
  const clients = [`${sources}main.c`, ...(random.chance(0.15) ? [`${sources}tasks.c`] : [])];
  const library = `${sources}core.c`;
  const typedefs = typedefsFor(random);
  const frame: Frame = { seed, typedefs, options: optionsFor(random), used: new Set(), headers, clients };
  const instances = features.flatMap((name) => instanceOf(name, frame) ?? []);
  const pieces = { ...headersOf(frame, instances), ...unitsOf(frame, library, instances) };

  const options = frame.options.filter((option) => frame.used.has(option));
  const all = combinationsOf(options).map((flags) => [...(headers ? ['-Iinclude'] : []), ...flags]);
  // `--also` only adds flags, so it cannot name a build that lacks one of the usual ones.
  const also = modes.includes('also') && options[0]?.usual.length === 0 ? options[0].other : undefined;
  return {
    files: Object.fromEntries(Object.entries(pieces).map(([path, each]) => [path, layOut(each)])),
    units: [...clients, library],
    later: modes.includes('later') ? clients : [],
    combinations: all.map((flags, i) => ({ flags, isNamed: i === 0 || (i === 1 && also !== undefined) })),
    command: {
      types: typedefs.map(({ name }) => name),
      flags: ['-Wall', '-Wextra', ...all[0]],
      also: also ? [also.map((flag) => `'${flag}'`).join(' ')] : [],
      spread: modes.includes('spread'),
      switchable: modes.includes('switchable'),
      ...(modes.includes('scalar') && { default: 'scalar' }),
      role: modes.includes('roles') ? rolesFor(typedefs, random) : {},
    },
  };
}

function instanceOf(owner: string, { seed, typedefs, options, used, headers, clients }: Frame): Instance | undefined {
  const random = randomFor(seed, owner);
  const [type, second = type] = random.chance(0.7) ? typedefs : typedefs.toReversed();
  const [option, another] = random.shuffled(options);
  const isFirstUsual = random.chance(0.5);
  const prefix = prefixOf(seed, owner);
  const words = { T: type.name, U: second.name, BASE: type.bases[0], ...helpersOf(type) };
  const spelled = (text = '') =>
    text
      .replace(/\b(T|U|BASE|emit|get)\b/g, (word) => words[word])
      .replace(/@(?=_[A-Z])/g, prefix.toUpperCase())
      .replaceAll('@', prefix);
  const recorded = (under: Option, either: Either): Either => {
    return (...texts) => {
      used.add(under);
      return either(...texts);
    };
  };

  const parts = FEATURES[owner]({
    ...random,
    isInteger: type.isInteger,
    either: recorded(option, eitherOf(option, isFirstUsual, random)),
    eitherToo: recorded(another, eitherOf(another, random.chance(0.5), random)),
    flags(first, second = []) {
      const [usual, other] = isFirstUsual ? [first, second] : [second, first];
      const fromRoot = (flag: string) => spelled(flag).replace(/^-I/, `-I${headers}`);
      option.usual.push(...usual.map(fromRoot));
      option.other.push(...other.map(fromRoot));
      used.add(option);
    },
    n: () => random.between(2, 30),
    expression: (...operands) => expression(random, operands),
  });
  if (!parts) return undefined;
  const { header, library, client, run, files = {} } = parts;
  return {
    owner,
    prefix,
    unit: random.pick(...clients),
    header: spelled(header),
    library: spelled(library),
    client: spelled(client),
    run: spelled(run),
    files: Object.fromEntries(Object.entries(files).map(([path, text]) => [spelled(path), spelled(text)])),
  };
}

/** A word that no other feature has in this project. */
function prefixOf(seed: number, feature: string): string {
  const place = (Object.keys(FEATURES).indexOf(feature) + seed) % Object.keys(FEATURES).length;
  return `${PREFIXES[place % PREFIXES.length]}${Math.floor(place / PREFIXES.length) || ''}`;
}

const helpersOf = ({ name }: Typedef) => ({ emit: `print_${name}`, get: `read_${name}` });

const partOf = (instances: readonly Instance[], part: 'header' | 'library'): Piece[] =>
  instances.map((instance) => ({ text: instance[part], owner: instance.owner }));

function headersOf({ seed, typedefs, options, used, headers }: Frame, instances: readonly Instance[]) {
  const random = randomFor(seed, 'headers');
  const guarded = (guard: string, pieces: Piece[]) => [
    { text: `#ifndef ${guard}\n#define ${guard}` },
    ...pieces,
    { text: '#endif' },
  ];
  const declarations = typedefs.map(({ name, bases: [usual, other] }) => {
    if (!other) return { text: `typedef ${usual} ${name};` };
    const option = random.pick(...options);
    const either = eitherOf(option, true, random);
    const macro = `${name.toUpperCase()}_TYPE`;
    used.add(option);
    const text = random.pick(
      either(`typedef ${usual} ${name};`, `typedef ${other} ${name};`),
      either(`typedef ${usual} ${name};`, `typedef ${other} ${name};`),
      `${either(`#define ${macro} ${usual}`, `#define ${macro} ${other}`)}typedef ${macro} ${name};`,
      `${either(`typedef ${usual} ${name}_word;`, `typedef ${other} ${name}_word;`)}typedef ${name}_word ${name};`,
    );
    return { text };
  });
  const prototypes = typedefs.map((typedef) => {
    const { emit, get } = helpersOf(typedef);
    return `void ${emit}(${typedef.name} t);\n${typedef.name} ${get}(int n);`;
  });
  const own = instances.flatMap(({ files, owner }) =>
    Object.entries(files).map(([path, text]) => [headers + path, [{ text, owner }]]),
  );
  return {
    [`${headers}config.h`]: guarded(
      'CONFIG_H',
      options.filter((option) => used.has(option)).map(({ config }) => ({ text: config })),
    ),
    [`${headers}types.h`]: guarded('TYPES_H', [{ text: '#include "config.h"' }, ...declarations]),
    [`${headers}core.h`]: guarded('CORE_H', [
      { text: '#include "types.h"' },
      // The C library's headers would take longer to compile than all the rest.
      { text: 'int printf(const char *, ...);\nint puts(const char *);\nvoid put(long double n);' },
      { text: [...prototypes, ...instances.map(({ prefix }) => `void ${prefix}_demo(void);`)].join('\n') },
      ...partOf(instances, 'header'),
    ]),
    ...(Object.fromEntries(own) as Record<string, Piece[]>),
  };
}

function unitsOf({ typedefs, clients }: Frame, library: string, instances: readonly Instance[]) {
  const include = { text: '#include "core.h"' };
  const helpers = typedefs.map((typedef) => {
    const { emit, get } = helpersOf(typedef);
    return { text: `void ${emit}(${typedef.name} t) { put(t); }\n${typedef.name} ${get}(int n) { return n; }` };
  });
  const calls = instances.map(({ owner, prefix }) => `puts("${SECTION}${owner}"); ${prefix}_demo(); ${prefix}_demo();`);
  const main = { text: `int main(void)\n{\n${calls.join('\n')}\nreturn 0;\n}` };
  const client = (path: string): Piece[] => [
    include,
    ...instances
      .filter(({ unit }) => unit === path)
      .map(({ owner, prefix, client, run }) => ({ owner, text: `${client}\nvoid ${prefix}_demo(void)\n{\n${run}\n}` })),
    ...(path === clients[0] ? [main] : []),
  ];
  return {
    [library]: [
      include,
      { text: 'void put(long double n) { printf("%.21Lg\\n", n); }' },
      ...helpers,
      ...partOf(instances, 'library'),
    ],
    ...Object.fromEntries(clients.map((path) => [path, client(path)])),
  };
}
