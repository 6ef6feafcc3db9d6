/**
 * Says which changed files must be written together. While a type is a scalar, migrated and unmigrated code compile side
 * by side, so a file needs only the files that give it a name:
 *
 *     case NONE_raw:       needs the header that gains    #define NONE_raw 255
 *     return NONE;         needs the header that has      #define NONE T_(255)    in place of    #define NONE 255
 *
 * This goes by the words of the texts, comments included, and so may ask for more files than are needed, but not fewer.
 */
import { basename } from 'node:path';
import { cached, groupBy } from '../../base/collections.js';
import { isSource } from '../../project/files/languages.js';
import { generatedRegions } from '../../project/files/markers.js';
import type { Project, UnitReach } from '../../project/model.js';
import { wordsIn } from '../../rewrite/generate/text.js';

/** A whole definition, with the lines that continue it. */
const DEFINITION = /^[ \t]*#[ \t]*define[ \t]+([\w$\x80-\xff]+)(?:.*\\\r?\n)*.*/gm;

const blocksIn = (text: string, type?: string): string =>
  generatedRegions(text)
    .filter(({ subject }) => subject === (type ?? subject))
    .map(({ start, end }) => text.slice(start, end))
    .join('\n');

/** The macros that a type's blocks in a text define. In scalar form, those are all its operations. */
export const macrosOfBlocks = (text: string, type: string): string[] =>
  [...blocksIn(text, type).matchAll(DEFINITION)].map(([, name]) => name!);

function redefinedMacros(before: string, after: string): string[] {
  const old = new Set(before.match(DEFINITION));
  return [...after.matchAll(DEFINITION)].filter(([whole]) => !old.has(whole)).map(([, name]) => name!);
}

export class Needs {
  /** By name, the changed files that define it anew. */
  private readonly definers = new Map<string, Set<string>>();
  private readonly unitsOf: Map<string, readonly { readonly files: ReadonlySet<string> }[]>;
  private readonly direct = new Map<string, string[]>();

  constructor(
    private readonly project: Project,
    private readonly texts: ReadonlyMap<string, string>,
    reaches: readonly UnitReach[],
  ) {
    const sources = reaches.flatMap(({ files }) => [...files].filter(isSource).map((path) => ({ path, files })));
    this.unitsOf = groupBy(sources, ({ path }) => path);
    const add = (path: string, names: readonly string[]): void =>
      names.forEach((name) => cached(this.definers, name, () => new Set()).add(path));

    for (const [path, text] of texts) add(path, redefinedMacros(this.oldText(path), text));
    const fresh = this.freshWords();
    const freshIn = (text: string): string[] => [...wordsIn(text)].filter((word) => fresh.has(word));
    for (const [path, text] of texts) add(path, freshIn(blocksIn(text)));
    // Any other new name, such as a typedef for the base, may be declared by each header that spells it.
    for (const name of this.definers.keys()) fresh.delete(name);
    for (const [path, text] of texts) if (!isSource(path)) add(path, freshIn(text));
  }

  /** These changed files, and all those that they need. */
  closureOf(paths: Iterable<string>): Set<string> {
    const all = new Set(paths);
    // The set grows while it is walked, by each file once.
    for (const path of all)
      for (const other of cached(this.direct, path, () => this.ofText(path, this.texts.get(path)!))) all.add(other);
    return all;
  }

  /** The other changed files that this text of a file needs. */
  ofText(path: string, text: string): string[] {
    const { project, texts } = this;
    const defining = [...wordsIn(text)].flatMap((word) => {
      const definers = this.definers.get(word);
      return definers && !definers.has(path) ? [...definers] : [];
    });
    const created = [...texts.keys()].filter((other) => !project.read(other) && text.includes(basename(other)));
    const twins = project.templates.flatMap(({ path: template, header }) =>
      template === path ? header : header === path ? template : [],
    );
    return [...new Set([...defining.filter((other) => this.maySee(path, other)), ...created, ...twins])].filter(
      (other) => other !== path && texts.has(other),
    );
  }

  /** The names of a source are seen only in the units that hold it. */
  private maySee(path: string, definer: string): boolean {
    return !isSource(definer) || (this.unitsOf.get(definer)?.some(({ files }) => files.has(path)) ?? false);
  }

  private oldText(path: string): string {
    return this.project.read(path)?.text ?? '';
  }

  /** The words that no file of the project spells before the change. */
  private freshWords(): Set<string> {
    const fresh = new Set([...this.texts.values()].flatMap((text) => [...wordsIn(text)]));
    for (const path of new Set([...this.project.files, ...this.texts.keys()]))
      for (const word of wordsIn(this.oldText(path))) fresh.delete(word);
    return fresh;
  }
}
