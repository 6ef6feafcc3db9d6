import { encode, originalBytes } from '../../project/encodings/encoding.js';
import { repositoryOf } from '../../base/system/git.js';
import type { Project } from '../../project/model.js';
import { displayPath } from '../../base/system/paths.js';

export interface FileChange {
  /** Real and absolute. */
  readonly path: string;
  readonly display: string;
  /** The path from the top of the git repository, where that is not `display`. */
  readonly inRepository?: string | undefined;
  /** Undefined for a new file. */
  readonly before: Buffer | undefined;
  readonly after: Buffer;
  /** Whether the file is removed. `after` is then empty. */
  readonly isRemoved?: boolean | undefined;
  /** How its repository names objects, if not by SHA-1. */
  readonly hash?: 'sha1' | 'sha256';
}

/** A header that is missing, or lies in a build folder elsewhere, is changed through its template alone. */
export const isWritten = ({ templates }: Project, path: string): boolean =>
  !templates.some(({ header, written }) => header === path && !written);

/** The files whose bytes differ, in order of their names. One whose text is undefined is removed. */
export function changesOf(project: Project, texts: ReadonlyMap<string, string | undefined>): FileChange[] {
  const repository = repositoryOf(project.root);
  return [...texts.keys()]
    .filter((path) => isWritten(project, path))
    .sort()
    .map((path) => ({
      path,
      display: displayPath(project.root, path),
      inRepository: repository === undefined || repository === project.root ? undefined : displayPath(repository, path),
      before: originalBytes(project, path),
      ...(texts.get(path) === undefined
        ? { after: Buffer.alloc(0), isRemoved: true }
        : { after: encode(project, path, texts.get(path)!) }),
    }))
    .filter(({ before, after }) => !before?.equals(after));
}
