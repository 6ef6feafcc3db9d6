import { describe, expect, it } from 'vitest';
import type { ProjectRequest } from '../../src/project/index.js';
import { scratch } from '../support/run.js';
import { open } from './open.js';

/** What the real compiler makes of `WHO` in each unit, given the inferred flags. */
function whoIn(files: Record<string, string>, request: Partial<ProjectRequest> = {}) {
  const folder = scratch(files);
  return open(folder, request).units.map(({ path, options }) => {
    const { stdout, stderr } = folder.run('cc', [...options.flags, '-E', '-dM', path]);
    expect(stderr).toBe('');
    return /#define WHO (.*)/.exec(stdout)?.[1];
  });
}

const who = (name: string) => `#define WHO ${name}\n`;

describe('inferred include folders', () => {
  it('give each unit the nearest header of a name', () => {
    const source = '#include "shared.h"\n';
    const files = {
      'a/src/x.c': source,
      'a/include/config.h': who('a'),
      'b/src/x.c': source,
      'b/include/config.h': who('b'),
      'c/x.c': source,
      'config.h': who('top'),
      'common/shared.h': '#include "config.h"\n',
    };
    expect(whoIn(files)).toEqual(['a', 'b', 'top']);
  });

  it('cover names with folders, angle brackets, skipped arms and computed includes', () => {
    expect(whoIn({ 'src/x.c': '#include <lib/api.h>\n', 'include/lib/api.h': who('api') })).toEqual(['api']);
    expect(whoIn({ 'src/x.c': '#define H "port.h"\n#include H\n', 'p/port.h': who('port') })).toEqual(['port']);
    expect(whoIn({ 'src/x.c': '#include H\n', 'p/port.h': who('port') }, { flags: ['-DH="port.h"'] })).toEqual([
      'port',
    ]);
    const folder = scratch({
      'x.c': '#if 0\n  # include "late.h"\n#endif\n// #include "never.h"\n',
      'a/late.h': '',
      'b/never.h': '',
    });
    expect(open(folder).units[0]!.options.quoteIncludes).toEqual([folder.path('a')]);
  });

  it.each(['"api.h"', '<api.h>'])('never hide a system header to reach %s', (name) => {
    const files = {
      'src/x.c': `#include ${name}\n#include <time.h>\n`,
      'lib/api.h': who('api'),
      'lib/time.h': '#error hidden\n',
    };
    expect(whoIn(files)).toEqual(['api']);
  });

  it('tell a header of the project from a stand-in for another platform', () => {
    expect(whoIn({ 'app/x.c': '#include "error.h"\n', 'include/error.h': who('own') })).toEqual(['own']);
    expect(whoIn({ 'app/x.c': '#include "stdint.h"\n', 'msvc/stdint.h': who('msvc') })).toEqual([undefined]);
  });

  it('come after the given ones', () => {
    const files = {
      'x.c': '#include "a.h"\n#include "b.h"\n',
      'given/a.h': who('given'),
      'other/a.h': who('other'),
      'other/b.h': '',
    };
    expect(whoIn(files, { flags: ['-I', 'given'] })).toEqual(['given']);
  });

  it('reach generated headers that git ignores', () => {
    expect(
      whoIn({ '.gitignore': 'build/\n', 'src/x.c': '#include "config.h"\n', 'build/config.h': who('made') }),
    ).toEqual(['made']);
  });

  it.each(['stage/a/b', '.out', 'objs/include'])(
    'reach the ignored folder %s, where no tracked header will do',
    (made) => {
      const source = '#include <made.h>\n#include <own.h>\n#include <stdio.h>\n';
      const files = {
        '.gitignore': 'stage/\nobjs/\n',
        'x.c': source,
        'zone/own.h': who('own'),
        [`${made}/made.h`]: '',
        [`${made}/own.h`]: who('old'),
        [`${made}/stdio.h`]: '#error hidden\n',
      };
      expect(whoIn(files)).toEqual(['own']);
    },
  );

  it.each(['dist/all.c', 'all.c'])("pass over %s, an ignored copy of the project's headers", (name) => {
    const header = '#ifndef T_H\n#define T_H\ntypedef int T;\n#endif\n';
    const files = { '.gitignore': 'dist/\nall.c\n', 'test/x.c': '#include "all.c"\n', 'src/t.h': header };
    const foldersWith = (text: string) => open(scratch({ ...files, [name]: text })).units[0]!.options.quoteIncludes;
    expect(foldersWith(`/* t.h */\n${header}T f(void);\n`)).toEqual([]);
    expect(foldersWith('typedef int state;\n')).toHaveLength(1);
  });

  it('are shared by units that need the same, and given to headers that no unit includes', () => {
    const source = '#include "t.h"\n';
    const folder = scratch({ 'a/x.c': source, 'b/y.c': source, 'c/orphan.h': source, 'include/t.h': '' });
    const project = open(folder);
    expect(project.units[0]!.options).toBe(project.units[1]!.options);
    expect(project.optionsFor(folder.path('c/orphan.h'))).toBe(project.units[0]!.options);
  });
});
