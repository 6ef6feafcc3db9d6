/** Gives each inclusion of a template file that needs edits of its own a copy, named for the type. */
import path from 'node:path';
import type { Sources } from '../preprocess/provenance.js';
import { hostOf } from '../preprocess/provenance.js';
import type { Project, TextEdit } from '../project/model.js';
import type { Disputes } from './disputes.js';

const GUARDED = /^\s*#\s*(?:pragma\s+once|ifndef\s+(\w+)\s*#\s*define\s+\1\b[^\S\n]*\r?$)/m;

export interface FileCopies {
  readonly edits: TextEdit[];
  readonly newFiles: Map<string, string>;
}

/** How many `#include` lines of the project name the file. */
function inclusionsOf(name: string, project: Project): number {
  const pattern = new RegExp(`#\\s*include\\s*["<](?:[^">\\n]*/)?${name.replace(/\W/g, '\\$&')}[">]`, 'g');
  return project.files.reduce((count, file) => count + (project.read(file)?.text.match(pattern)?.length ?? 0), 0);
}

export function copyFiles(disputes: Disputes, project: Project, sources: Sources): FileCopies {
  const copies: FileCopies = { edits: [], newFiles: new Map() };
  const considered = new Set<number>();
  const remaining = new Map<string, number>();
  for (const { frame, patch } of [...disputes.values()].flatMap(({ votes, cause }) =>
    cause === 'meaning' ? votes : [],
  )) {
    const host = hostOf(frame);
    const type = patch?.purposes[0]?.type;
    if (host.kind !== 'file' || host.includedAt === undefined || !type || considered.has(host.includedAt)) continue;
    considered.add(host.includedAt);
    const { dir, name, ext, base } = path.parse(host.file.path);
    const inclusions =
      remaining.get(host.file.path) ?? (GUARDED.test(host.file.text) ? 0 : inclusionsOf(base, project));
    const file = sources.file(host.includedAt);
    const line = sources.start(host.includedAt);
    const start = file.text.indexOf(base, line);
    // A template takes its parameters from the macros defined just above its inclusion.
    if (
      inclusions < 2 ||
      !sources.macroAt(host.includedAt - 1) ||
      !file.owned ||
      start < 0 ||
      file.text.slice(line, start).includes('\n')
    )
      continue;
    remaining.set(host.file.path, inclusions - 1);

    let copy = `${name}_${type}${ext}`;
    for (let n = 2; copies.newFiles.has(path.join(dir, copy)) || project.read(path.join(dir, copy)); n++)
      copy = `${name}_${type}_${n}${ext}`;
    copies.newFiles.set(path.join(dir, copy), host.file.text);
    copies.edits.push({ file, start, end: start + base.length, text: copy });
  }
  return copies;
}
