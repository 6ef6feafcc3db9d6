/**
 * Makes a C project of any size from a seed, shaped like a large old program: every unit starts by including the same
 * 30,000 lines of declarations, with the type among them. Every fourth unit uses the type throughout.
 */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const TYPE = 'distance_mm';

const LINES = 1000;
const MODULES = 100;
/** Of each module's header, in groups of 20 lines. */
const GROUPS = 15;
const FILES_PER_FOLDER = 20;
const SYSTEM_HEADERS = ['assert.h', 'errno.h', 'limits.h', 'stdio.h', 'stdlib.h', 'string.h', 'time.h'];

const COMMON = `#ifndef COMMON_H
#define COMMON_H

#include <stddef.h>
#include <stdint.h>

typedef int32_t ${TYPE};

#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define REPORT(...) fprintf(stderr, __VA_ARGS__)

struct segment {
    ${TYPE} start;
    ${TYPE} length;
    unsigned flags;
};

struct buffer {
    char bytes[64];
    size_t used;
    struct buffer *next;
};

#endif
`;

const PLAIN = {
  signature: (name) => `int ${name}(struct buffer *buffer, const char *text, int limit)`,
  locals: ['int total = 0;', 'size_t i;'],
  statements: [
    (n) => [`for (i = 0; i < buffer->used && i < COUNT(buffer->bytes); i++)`, `    total += buffer->bytes[i] ^ ${n};`],
    (n) => [`if (strlen(text) > ${n}) {`, `    REPORT("too long: %s\\n", text);`, '    return -1;', '}'],
    (n) => [`total = MAX(total, limit - ${n});`],
    (n) => [`snprintf(buffer->bytes, sizeof buffer->bytes, "%d:%s", total + ${n}, text);`],
    (n) => [
      '/* The next buffer takes what is left over. */',
      `if (buffer->next != NULL)`,
      `    buffer->next->used = (size_t)(limit % ${n});`,
    ],
    (n) => [
      `switch (total & 3) {`,
      'case 0:',
      `    total += atoi(text) * ${n};`,
      '    break;',
      'default:',
      '    total--;',
      '}',
    ],
  ],
};

const TYPED = {
  signature: (name) => `${TYPE} ${name}(struct segment *segments, size_t count, ${TYPE} limit)`,
  locals: [`${TYPE} total = 0;`, 'size_t i;'],
  statements: [
    () => ['for (i = 0; i < count; i++)', '    total += segments[i].length;'],
    (n) => [`if (total > limit + ${n}) {`, '    REPORT("too far: %d\\n", (int)total);', '    return limit;', '}'],
    () => ['total = MAX(total, limit - segments->start);'],
    (n) => [`segments[count / 2].start = total * ${n} / 10;`],
    (n) => [
      '/* Marked segments are skipped later. */',
      `if (count > ${n})`,
      `    segments[${n}].flags |= 1u << (count & 7);`,
    ],
    (n) => [`count -= count > ${n} ? strlen("segment") : 0;`],
  ],
};

/** Returns whole numbers below a bound, by the Lehmer generator. */
function randomFrom(seed) {
  let state = seed;
  return (bound) => (state = (state * 48271) % 2147483647) % bound;
}

function functionOf(kind, name, callee, random) {
  const body = Array.from({ length: 5 + random(6) }, () =>
    kind.statements[random(kind.statements.length)](8 + random(90)),
  ).flat();
  const call = callee
    ? [`total = total + ${callee}(${kind === TYPED ? 'segments, count' : 'buffer, text'}, limit);`]
    : [];
  const lines = [...kind.locals, '', ...body, ...call, 'return total;'];
  return [kind.signature(name), '{', ...lines.map((line) => line && `    ${line}`), '}', ''];
}

/** A struct, an enum, some macros, a variable and some prototypes. One group in five has the type. */
function declarationsOf(name, typed) {
  const number = typed ? TYPE : 'long';
  return [
    `#define ${name.toUpperCase()}_LIMIT 64`,
    `#define ${name.toUpperCase()}_IS_SET(p) ((p)->flags != 0)`,
    `enum ${name}_state { ${name}_idle, ${name}_busy, ${name}_done };`,
    `typedef struct ${name} {`,
    `    struct ${name} *next;`,
    `    ${number} ${name}_extent;`,
    `    enum ${name}_state state;`,
    `    char label[${name.toUpperCase()}_LIMIT];`,
    '    unsigned flags;',
    `} ${name}_t;`,
    `extern ${name}_t *${name}_first;`,
    `${name}_t *${name}_open(const char *label, int mode);`,
    `void ${name}_close(${name}_t *self);`,
    `int ${name}_write(${name}_t *self, const struct buffer *from);`,
    `int ${name}_read(${name}_t *self, struct buffer *to, size_t most);`,
    `int ${name}_find(const ${name}_t *self, const char *key, ${number} *found);`,
    '#ifdef WITH_TRACE',
    `void ${name}_trace(const ${name}_t *self, FILE *to);`,
    '#endif',
    '',
  ];
}

function sourceOf(kind, name, header, random) {
  const lines = ['#include "project.h"', `#include "${header}"`, ''];
  let callee;
  for (let n = 0; lines.length < LINES - 35; n++) {
    const [signature, ...rest] = functionOf(kind, `${name}_step${n}`, callee, random);
    lines.push(`static ${signature}`, ...rest);
    callee = `${name}_step${n}`;
  }
  return [...lines, ...functionOf(kind, name, callee, random)].join('\n');
}

/** Writes a project of about so many lines, and returns its sources. They compile with `-Iinclude`. */
export function generateProject(root, lines, seed = 1) {
  const files = Math.round((lines - MODULES * GROUPS * 20) / LINES);
  const random = randomFrom(seed);
  const sources = [];
  const write = (name, text) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  };
  write('include/common.h', COMMON);
  const modules = Array.from({ length: MODULES }, (_, i) => `module${i}`);
  for (const module of modules) {
    const groups = Array.from({ length: GROUPS }, (_, i) => declarationsOf(`${module}_part${i}`, i % 5 === 0));
    write(`include/${module}.h`, groups.flat().join('\n'));
  }
  const includes = [
    ...SYSTEM_HEADERS.map((name) => `<${name}>`),
    ...['common', ...modules].map((name) => `"${name}.h"`),
  ];
  write('include/project.h', includes.map((name) => `#include ${name}\n`).join(''));
  for (let first = 0; first < files; first += FILES_PER_FOLDER) {
    const part = `part${first / FILES_PER_FOLDER}`;
    const prototypes = [];
    for (let index = first; index < Math.min(files, first + FILES_PER_FOLDER); index++) {
      const kind = index % 4 === 0 ? TYPED : PLAIN;
      sources.push(`src/${part}/unit${index}.c`);
      write(sources.at(-1), sourceOf(kind, `unit${index}`, `${part}.h`, random));
      prototypes.push(`${kind.signature(`unit${index}`)};\n`);
    }
    const guard = `${part.toUpperCase()}_H`;
    write(
      `src/${part}/${part}.h`,
      `#ifndef ${guard}\n#define ${guard}\n\n#include "common.h"\n\n${prototypes.join('')}\n#endif\n`,
    );
  }
  return sources;
}
