/** What there is to compile: the units, their explored configurations, and the project's C++ files. */
import { cxxReaching } from '../compile/cxx.js';
import type { Migration } from '../migrate/model.js';
import type { Options, Project } from '../../project/model.js';

export interface Trial {
  readonly kind: 'unit' | 'configuration' | 'c++';
  readonly path: string;
  readonly options: Options;
  /** As shown to people. */
  readonly display: string;
  /** The same, with whatever sets this build apart from the file's usual one. */
  readonly title: string;
}

export function trialsOf(project: Project, { reading: { explored }, texts }: Migration): Trial[] {
  const trial = (kind: Trial['kind'], path: string, options: Options, apart?: string): Trial => {
    const { display } = project.read(path)!;
    return { kind, path, options, display, title: apart ? `${display} with ${apart}` : display };
  };
  const configurations = explored.map(({ unit: { path, options, also }, flags }) => {
    const apart = [also, ...flags].join(' ').trim();
    return trial('configuration', path, { ...options, flags: [...options.flags, ...flags] }, apart);
  });
  const cxx = cxxReaching(project, texts).map(({ unit }) => trial('c++', unit.path, unit.options));
  const units = project.units.map(({ path, options, also }) => trial('unit', path, options, also));
  const keyOf = ({ path, options }: Trial): string => [path, ...new Set(options.flags.toSorted())].join(' ');
  const further = new Map(configurations.map((each) => [keyOf(each), each]));
  for (const unit of units) further.delete(keyOf(unit));
  return [...units, ...further.values(), ...cxx];
}
