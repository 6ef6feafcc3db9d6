/** Writes the patches of a series as the mails that `git am` takes. */
import { askGit, repositoryOf } from '../../base/system/git.js';
import { displayPath } from '../../base/system/paths.js';
import type { Project } from '../../project/model.js';
import type { Step } from '../migrate/model.js';
import { changesOf, type FileChange } from '../patch/changes.js';
import { unifiedDiff } from '../patch/patch.js';
import { asStored } from '../patch/stored.js';

export interface Mail {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** The date of this line is the same in every mail of `git format-patch`, and tells programs what kind of file it is. */
const FIRST_LINE = `From ${'0'.repeat(40)} Mon Sep 17 00:00:00 2001`;
const NO_AUTHOR = 'strongify <strongify@invalid>';
const LONGEST_NAME = 52;

/** The user, as git knows them. The mails have no date, so each commit gets that of `git am`. */
function authorIn(repository: string | undefined): string {
  const identity = repository === undefined ? undefined : askGit(repository, ['var', 'GIT_AUTHOR_IDENT']);
  const [, name, address] = /^(.+) (<.+>)/.exec(identity ?? '') ?? [];
  return name === undefined ? NO_AUTHOR : `"${name.replace(/["\\]/g, '\\$&')}" ${address}`;
}

/** The files that git stores with bare line feeds, whatever they have on the disk. */
function storedWithLineFeeds(repository: string): Set<string> {
  const entries = askGit(repository, ['ls-files', '-z', '--eol'])?.split('\0') ?? [];
  return new Set(
    entries.filter((entry) => entry.startsWith('i/lf')).map((entry) => entry.slice(entry.indexOf('\t') + 1)),
  );
}

const withLineFeeds = (bytes: Buffer): Buffer =>
  Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');

/** `git am` drops the carriage return at the end of a line, unless it is quoted. */
const quotedPrintable = (bytes: Buffer): Buffer =>
  Buffer.from(bytes.toString('latin1').replaceAll('=', '=3D').replaceAll('\r', '=0D'), 'latin1');

function fileName(number: number, subject: string): string {
  const words = subject.replace(/[^\w.]+/g, '-').slice(0, LONGEST_NAME);
  return `${String(number).padStart(4, '0')}-${words.replace(/^[-.]+|[-.]+$/g, '')}.patch`;
}

export function mailsOf(project: Project, steps: readonly Step[]): Mail[] {
  const repository = repositoryOf(project.root);
  const author = authorIn(repository);
  // The build makes these from their templates, and git does not have them.
  const generated = new Set(project.templates.flatMap(({ header, state }) => (state === 'kept' ? [] : header)));
  const hasReturns = [...(steps.at(-1)?.tree.texts.values() ?? [])].some((text) => text.includes('\r'));
  const lineFeeds = repository !== undefined && hasReturns ? storedWithLineFeeds(repository) : new Set<string>();
  const latest = new Map<string, Buffer>();

  const diffOf = (change: FileChange): Buffer => {
    const display = displayPath(repository ?? project.root, change.path);
    const stored = lineFeeds.has(display) ? withLineFeeds : (bytes: Buffer) => bytes;
    const { before, after } = change;
    return unifiedDiff({
      ...change,
      display,
      inRepository: undefined,
      before: before && stored(before),
      after: stored(after),
    });
  };
  return steps.map(({ subject, body, tree, changed }, i) => {
    const texts = new Map([...tree.texts].filter(([path]) => changed.has(path) && !generated.has(path)));
    const changes = changesOf(project, texts).map((change) => ({
      ...change,
      before: latest.get(change.path) ?? change.before,
    }));
    for (const { path, after } of changes) latest.set(path, after);
    const content = Buffer.concat([Buffer.from(`${body}\n---\n`), ...asStored(project.root, changes).map(diffOf)]);
    const isQuoted = content.includes('\r');
    const head = [
      FIRST_LINE,
      `From: ${author}`,
      `Subject: [PATCH ${i + 1}/${steps.length}] ${subject}`,
      'MIME-Version: 1.0',
      'Content-Type: text/plain; charset=UTF-8',
      `Content-Transfer-Encoding: ${isQuoted ? 'quoted-printable' : '8bit'}`,
    ];
    const bytes = Buffer.concat([Buffer.from(`${head.join('\n')}\n\n`), isQuoted ? quotedPrintable(content) : content]);
    return { name: fileName(i + 1, subject), bytes };
  });
}
