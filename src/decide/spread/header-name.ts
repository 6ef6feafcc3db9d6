/** Names a new header so that no `#include` finds it in place of another, and no file system takes it for another. */
import { basename, join } from 'node:path';
import type { Sources } from '../../c/lex/provenance.js';
import { SearchPath } from '../../c/preprocess/includes.js';
import { isLibraryHeader, madeFrom } from '../../project/files/languages.js';
import type { Project } from '../../project/model.js';
import { uneditedFiles } from './outsiders.js';

/** The last part of a header's name in an `#include`, a `__has_include` or a macro, whether or not it was found. */
const SPELLED = /(?<=["</\\])[^\s"<>/\\]+\.h(?=[">])/gi;

/**
 * Gives a function that takes, in `folder`, the first of `nameOf(1)`, `nameOf(2)` and so on that is free in every folder
 * and letter case.
 */
export function headerNamer(project: Project, sources: Sources) {
  const paths = [...project.files, ...uneditedFiles(project)];
  const texts = [
    ...paths.map((path) => project.peek(path)),
    ...sources.files.flatMap(({ file }) => (file.owned ? [] : file.text)),
  ];
  const taken = new Set(
    [
      ...[...paths, ...project.unownedCode()].map((path) => basename(madeFrom(path) ?? path)),
      ...texts.flatMap((text) => text.match(SPELLED) ?? []),
    ].map((name) => name.toLowerCase()),
  );
  const options = new Set(project.units.map((unit) => unit.options));
  const searched = new Set([...options].flatMap((each) => SearchPath.of(each).folders));
  return (folder: string, nameOf: (n: number) => string): string => {
    for (let n = 1; ; n++) {
      const name = nameOf(n);
      const isKnown = taken.has(name.toLowerCase()) || isLibraryHeader(name.toLowerCase());
      if (isKnown || [folder, ...searched].some((each) => project.find(each, name))) continue;
      taken.add(name.toLowerCase());
      return join(folder, name);
    }
  };
}
