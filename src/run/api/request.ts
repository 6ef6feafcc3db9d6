/** Turns the library's options into a request, with every default filled in. */
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { parseRole, type Roles } from '../../decide/roles/model.js';
import { formatterOf } from '../format/index.js';
import type { Request } from '../migrate/model.js';
import type { Opened } from './open.js';
import type { PlanOptions } from './types.js';

export function requestOf({ project, options, progress }: Opened): Request {
  const { naming = 'operation-first', emit = 'block', unwrap = 'call', jobs = availableParallelism() } = options;
  const switchable = options.switchable === true || options.default !== undefined;
  return {
    types: options.types ?? [],
    style: { naming, emit, switchable, default: options.default, unwrap, roles: rolesOf(options.role) },
    format: formatterOf(project, { reformat: options.reformat ?? false, switchable }),
    onMix: options.onMix ?? 'mark',
    conversions: options.convert ?? [],
    compatible: options.compatible ?? [],
    choices: new Map(Object.entries(options.choices ?? {})),
    spread: options.spread ?? false,
    seeds: (options.introduce ?? []).map((seed) => ({ ...seed, path: resolve(options.cwd ?? '.', seed.path) })),
    keepPlain: options.keepPlain ?? [],
    keepGoing: options.keepGoing ?? false,
    strict: options.strict ?? false,
    jobs,
    compile: options.compile === false ? undefined : { jobs, progress: progress('compile') },
    progress: progress('analyse'),
  };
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
