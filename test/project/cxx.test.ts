import { expect, it } from 'vitest';
import { cxxUsersOf } from '../../src/project/builds/cxx-units.js';
import { looksLikeCxx } from '../../src/project/files/languages.js';
import { scratch } from '../support/run.js';
import { ids, names, open } from './open.js';

const C_FILES = { 'src/api.h': 'typedef int T;\n', 'src/api.c': '#include "api.h"\n' };

it('finds the C++ that reaches a header, by whatever way', () => {
  const folder = scratch({
    ...C_FILES,
    'app/direct.cc': '#include <api.h>\n',
    'app/wrapper.hpp': '#include "api.h"\n',
    'app/wrapped.cpp': '#include "wrapper.hpp"\n',
    'app/unrelated.cxx': '#include <vector>\n',
    'app/view.mm': '#import "api.h"\n',
    'include/alone.hpp': '#include <installed/api.h>\n',
    'test/inside.cpp': '#include "../src/api.c"\n',
    'vendor/user.cpp': '#include "api.h"\n',
  });
  const project = open(folder, { exclude: ['vendor'] });
  expect(names(project, cxxUsersOf(project, folder.path('src/api.h'))).sort()).toEqual([
    'app/direct.cc',
    'app/view.mm',
    'app/wrapped.cpp',
    'include/alone.hpp',
    'test/inside.cpp',
    'vendor/user.cpp',
  ]);
  expect(names(project, cxxUsersOf(project, folder.path('src/api.c')))).toEqual(['test/inside.cpp']);
});

it('follows an include that a new text adds', () => {
  const folder = scratch({ ...C_FILES, 'a.cpp': '#include "src/api.h"\n' });
  const [api, added] = [folder.path('src/api.h'), folder.path('src/new.h')];
  const project = open(folder).withTexts(
    new Map([
      [api, '#include "new.h"\n'],
      [added, ''],
    ]),
  );
  expect(names(project, cxxUsersOf(project, added))).toEqual(['a.cpp']);
});

it.each([
  ['its own entry', 'c++ -std=c++17 -DOWN -c a.cpp', ['-std=c++17', '-DOWN']],
  ['those of C that suit it', undefined, ['-Wall', '-DOF_C']],
])('gives a C++ file the flags of %s', (_, command, flags) => {
  const entries = [
    { file: 'src/api.c', command: 'cc -std=c99 -Wall -Wstrict-prototypes -DOF_C -c src/api.c' },
    ...(command ? [{ file: 'a.cpp', command }] : []),
  ];
  const project = open(scratch({ ...C_FILES, 'a.cpp': '', 'compile_commands.json': JSON.stringify(entries) }));
  expect(project.cxxUnits().map(({ unit }) => unit.options)).toMatchObject([{ language: 'c++', flags }]);
  expect(ids(project)).toEqual([]);
});

it.each([
  ['#include <vector>\nstruct s { int n; };', true],
  ['inline void bump(T &t) { t = t + 1; }', true],
  ['#if __cplusplus >= 201103L\n#endif\nnamespace n {\n}', true],
  ['#ifndef A_H\n#define A_H\nstruct s { int get() const; };\n#endif', true],
  ['#ifndef A_H\n#define A_H\n#ifdef __cplusplus\n#include <cstddef>\nnamespace n {\n#endif\n#endif', false],
  ['/* like std::min */\n#define CAST(x) \\\n static_cast<int>(x)\nint n = f(a & b);', false],
])('tells whether this header is C++: %j', (text, expected) => {
  expect(looksLikeCxx(text)).toBe(expected);
});
