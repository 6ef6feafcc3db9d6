/** Turns the library's options into a request, with every default filled in. */
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { isInside, realPath } from '../../base/system/paths.js';
import { parseRole, type Roles } from '../../decide/roles/model.js';
import type { Project } from '../../project/model.js';
import { formatterOf } from '../format/index.js';
import type { Request } from '../migrate/model.js';
import { scalarTypes } from '../steps/defaults.js';
import type { Opened } from './open.js';
import type { PlanOptions } from './types.js';

export function requestOf({ project, options, progress }: Opened): Request {
  const { naming = 'operation-first', emit = 'block', unwrap = 'call', jobs = availableParallelism() } = options;
  const { cwd = '.', series = false } = options;
  const only = (options.only ?? []).map((path) => partAt(path, cwd, project));
  // A series ends with the switch to a struct, unless it is of one part.
  const form = options.default ?? (series && only.length === 0 ? 'struct' : undefined);
  const switchable = options.switchable === true || form !== undefined;
  const inParts = only.length > 0 && form === undefined;
  return {
    types: options.types ?? [],
    style: { naming, emit, switchable, default: form, inParts, unwrap, roles: rolesOf(options.role) },
    only,
    series,
    format: formatterOf(project, {
      reformat: options.reformat ?? false,
      switchable: switchable || inParts || scalarTypes(project).size > 0,
    }),
    onMix: options.onMix ?? 'mark',
    conversions: options.convert ?? [],
    compatible: options.compatible ?? [],
    choices: new Map(Object.entries(options.choices ?? {})),
    spread: options.spread ?? false,
    seeds: (options.introduce ?? []).map((seed) => ({ ...seed, path: resolve(cwd, seed.path) })),
    keepPlain: options.keepPlain ?? [],
    keepGoing: options.keepGoing ?? false,
    strict: options.strict ?? false,
    jobs,
    compile: options.compile === false ? undefined : { jobs, progress: progress('compile') },
    progress: progress('analyse'),
  };
}

function partAt(path: string, cwd: string, { files }: Project): string {
  const real = realPath(resolve(cwd, path));
  if (real === undefined) throw new Failure(diagnostic('no-such-path', `there is no file or folder ${path}`));
  if (!files.some((file) => isInside(real, file)))
    throw new Failure(diagnostic('no-c-files', `${path} holds none of the C files that this run may edit`));
  return real;
}

function rolesOf(role: PlanOptions['role'] = {}): Roles {
  return new Map(
    Object.entries(role).map(([name, text]) => {
      const parsed = parseRole(text);
      if (!parsed) throw new Failure(diagnostic('bad-usage', `the role of ${name} is ${text}, which is no role`));
      return [name, parsed];
    }),
  );
}
