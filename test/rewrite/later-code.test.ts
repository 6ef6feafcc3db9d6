/** Catches up one weak file with a header that an earlier run has migrated. */
import { expect, it } from 'vitest';
import { apply, plan } from '../../src/index.js';
import { scratch } from '../support/run.js';

it('reuses the copy of a macro, and warns of a counter and of the base of another type', async () => {
  const folder = scratch({
    't.h': 'typedef int T;\ntypedef int U;\nvoid use(T t), put(const char *, int);\n#define SHOW(x) put(#x, x)\n',
    't.c':
      '#include "t.h"\nvoid use(T t) { switch (t) { case (T)1:; } }\nvoid old(T t, U u) { SHOW(1); SHOW(t * 2 > 1); }\n',
  });
  const run = () => plan({ cwd: folder.root, types: ['T', 'U'], compile: false });
  await apply(await run());
  const header = folder.read('t.h');
  folder.write({
    'new.c': `#include "t.h"
void f(T t, U u, T_raw i) {
  SHOW(t);
  use(value_T(t) + 1);
  use(value_U(u));
  use(i);
}
`,
  });
  const planned = await run();
  await apply(planned);
  expect(folder.read('new.c')).toContain('SHOW_T("t", value_T(t));');
  expect(folder.read('t.h').match(/#define SHOW.*/g)).toEqual(header.match(/#define SHOW.*/g));
  const warned = planned.diagnostics.filter(({ id }) => id === 'plain-value');
  expect(warned.map(({ location }) => location?.line)).toEqual([5, 6]);
});

it('migrates, and does not list, a macro that only two options together expand in full', async () => {
  const folder = scratch({
    'a.c': `typedef int T;
#ifdef POOL
#define ALLOC(p, failure) if (!p) return failure
#else
#define ALLOC(p, failure)
#endif
#define NEW(p) ALLOC(p, -1)
#ifdef QUEUE
#define NEW_QUEUED(p) NEW(p)
#else
#define NEW_QUEUED(p)
#endif
T one(char *p) { NEW(p); return 0; }
T two(char *p) { NEW_QUEUED(p); return 0; }
int plain(char *p) { NEW(p); return 0; }
`,
  });
  const planned = await plan({ cwd: folder.root, types: ['T'], compile: false });
  await apply(planned);
  const builds = folder.run('cc', ['-fsyntax-only', '-DPOOL', '-DQUEUE', 'a.c']).status === 0;
  expect({ builds, listed: planned.unanalysed.map(({ location }) => location.line) }).toEqual({
    builds: true,
    listed: [],
  });
});
