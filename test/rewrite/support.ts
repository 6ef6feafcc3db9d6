/** Runs the stages up to placement in this process, on one file of C whose typedefs are all migrated. */
import { applyEdits } from '../../src/base/edit/apply.js';
import { Declarations } from '../../src/decide/declarations/index.js';
import { decideMixes } from '../../src/decide/mixes/choices.js';
import { parseRole, type Roles } from '../../src/decide/roles/model.js';
import { read } from '../../src/read/index.js';
import { Decisions } from '../../src/rewrite/decisions.js';
import { createGenerator } from '../../src/rewrite/generate/index.js';
import { laidOut } from '../../src/rewrite/layout/layout.js';
import { namesFrom } from '../../src/rewrite/names.js';
import { place } from '../../src/rewrite/placement.js';
import { memoryProject } from '../c/preprocess/support.js';

export function readC(text: string) {
  const project = memoryProject({ 'main.c': text });
  const types = [...text.matchAll(/\btypedef [^;]*\b(\w+);/g)].map((match) => match[1]);
  return { project, survey: read(project, { tracks: (name) => types.includes(name), configurations: true }) };
}

export type ReadC = ReturnType<typeof readC>;

/** What is decided before any site is rewritten. */
export function decide({ project, survey }: ReadC, roles: Roles = new Map()): Decisions {
  const style = { naming: 'operation-first', unwrap: 'call', emit: 'block', switchable: false, roles } as const;
  const declarations = new Declarations(survey, () => false);
  const policy = { onMix: 'mark', conversions: [], compatible: [], choices: new Map() } as const;
  const { treatments } = decideMixes(survey, declarations, policy, roles);
  return new Decisions(survey, declarations, treatments, namesFrom(createGenerator(project, survey, style), survey));
}

/** The typedefs themselves stay as they are in `text`, since replacing them is the generator's job. */
export function placed(source: string, roles?: Roles) {
  const reading = readC(source);
  const placement = place(reading.project, decide(reading, roles));
  const errors = [...reading.survey.diagnostics, ...placement.diagnostics].filter((each) => each.severity === 'error');
  return { ...placement, errors, text: applyEdits(source, laidOut(source, placement.edits)) };
}

/**
 * The example in a comment: the lines that are indented by four spaces or more. A line that changes is written
 * `before  =>  after`, and one that starts with `--` holds options. Undefined if there is no such line.
 */
export function exampleIn(comment: string) {
  const lines = [...comment.matchAll(/^ *(?:\*|\/\/) {5}(.*)$/gm)].map((match) => match[1].replaceAll('*\\/', '*/'));
  const roles = new Map();
  for (const options of lines.filter((line) => line.startsWith('--'))) {
    const unknown = options.replace(/--role (\w+)=(\S+)/g, (_, type, role) => (roles.set(type, parseRole(role)), ''));
    if (unknown.trim()) throw new Error(`an example takes only --role, not ${unknown}`);
  }
  const code = lines.filter((line) => !line.startsWith('--'));
  const before = code.map((line) => `${line.replace(/ +=> .*/, '')}\n`).join('');
  const after = code.map((line) => `${line.replace(/\S.* => +/, '')}\n`).join('');
  return code.length > 0 ? { before, after, roles } : undefined;
}
