/** Pairs each template, such as `config.h.in`, with the header that the build makes from it. */
import { basename, dirname, join, sep } from 'node:path';
import { cached } from '../../base/collections.js';
import { isInside } from '../../base/system/paths.js';
import type { Builds } from '../builds/builds.js';
import { definedMacros, openConditionals } from '../files/directive-lines.js';
import type { Disk } from '../files/disk.js';
import { asGuard, isHeader, isPlainTemplate, isSource, madeFrom, namesMadeBy } from '../files/languages.js';
import { generatedRegions } from '../files/markers.js';
import type { SourceTree } from '../files/source-tree.js';
import { IncludeGraph } from '../includes/graph.js';
import type { Template } from '../model.js';

/** What Autoconf, CMake and Meson replace, and the `--NAME--` of scripts. */
export const PLACEHOLDER = /@\w+@|\$\{\w+\}|--[A-Z][A-Z-]*[A-Z]--/g;

/** The share of a template's words that a header must have to count as made from it, by whether their names match. */
const LIKENESS = { named: 0.6, other: 0.95 };
/** A template with fewer words than this is never paired with a header of another name. */
const MIN_WORDS = 8;

function codeWords(template: string): Set<string> {
  let text = template;
  for (const { start, end } of generatedRegions(text).reverse()) text = text.slice(0, start) + text.slice(end);
  const code = text.replace(/\/\*[^]*?\*\/|\/\/.*|^[ \t]*#[ \t]*\w+/gm, ' ').replace(PLACEHOLDER, ' ');
  return new Set(code.match(/[A-Za-z_]\w*/g));
}

/** The header as if every test of the configuration had failed, on the same lines as its template. */
function standInText(template: string): string {
  const defined = definedMacros(template);
  // A script may append the `#endif` of the guard, after other text.
  const closing = '\n#endif'.repeat(Math.max(0, openConditionals(template)));
  return (template + closing).replace(/[^\r\n]+/g, (line) => {
    const [, directive = '', name = ''] = /^\s*#\s*(\w+)\s*(\w*)/.exec(line) ?? [];
    if (directive === 'cmakedefine01') return `#define ${name} 0`;
    if (/^(cmake|meson)define$/.test(directive) || (directive === 'undef' && !defined.has(name))) return '';
    // In a `#define`, `@SIZE@` becomes 1. Elsewhere no guess is safe, so it becomes the undeclared name `SIZE`.
    const filled = line.replace(new RegExp(`"(?:[^"\\\\]|\\\\.)*"|${PLACEHOLDER.source}`, 'g'), (text) =>
      text.startsWith('"') ? text : directive === 'define' ? '1' : text.replace(/^\W+|\W+$/g, '').replaceAll('-', '_'),
    );
    return /\w/.test(line) && line.replace(PLACEHOLDER, '').trim() === '' ? '' : filled;
  });
}

/** A stand-in lies beside its template, under the name that sources ask for. */
function standInPath(template: string, text: string, missing: readonly string[]): string {
  const own = madeFrom(template)!;
  const [asked] = namesMadeBy(template, text).flatMap((made) => missing.filter((name) => asGuard(name) === made));
  if (asked === undefined || own.endsWith(join(sep, asked))) return own;
  return join(dirname(own), /^\/|\.\./.test(asked) ? basename(asked) : asked);
}

/** What the sources include: the files that are found, and the names that only the system may have. */
interface Included {
  readonly reached: ReadonlySet<string>;
  readonly missing: readonly string[];
}

/** A stand-in for each header that is missing is added to `disk`, in memory. */
function pairTemplates(owned: ReadonlySet<string>, built: Included, tree: SourceTree, disk: Disk): Template[] {
  const templates = [...owned].filter((path) => madeFrom(path) && !built.reached.has(path)).sort();
  if (templates.length === 0) return [];
  const known = new Map<string, Set<string>>();
  const wordsOf = (path: string) => cached(known, path, () => new Set(disk.content(path).text.match(/\w+/g)));
  const headers = [...new Set([...built.reached, ...owned])].filter((path) => isHeader(path) && !madeFrom(path));

  const pairs: Template[] = [];
  const unpaired: string[] = [];
  for (const path of templates) {
    const own = madeFrom(path)!;
    const words = [...codeWords(disk.content(path).text)];
    const resembles = (header: string): boolean => {
      const named = basename(header) === basename(own);
      if (!named && (owned.has(header) || words.length < MIN_WORDS)) return false;
      const shared = words.filter((word) => wordsOf(header).has(word));
      return shared.length >= words.length * LIKENESS[named ? 'named' : 'other'];
    };
    // A source that git ignores is no unit, so it has no edits to carry over to the template.
    const beside = disk.realFile(own) === own && (isHeader(own) || owned.has(own));
    const elsewhere = isHeader(own) ? headers.filter((header) => header !== own && resembles(header)) : [];
    const made = [...(beside ? [own] : []), ...elsewhere];
    for (const header of made) {
      const state = owned.has(header) ? 'kept' : 'generated';
      pairs.push({ path, header, state, written: isInside(tree.root, header) && !tree.isExcluded(header) });
    }
    if (made.length === 0 && isHeader(own) && isPlainTemplate(path)) unpaired.push(path);
  }

  for (const path of unpaired) {
    const { text, storage, problem } = disk.content(path);
    const header = standInPath(path, text, built.missing);
    if (problem || (disk.realFile(header) && !pairs.some((pair) => pair.header === header))) continue;
    if (!disk.realFile(header)) disk.add(header, { text: standInText(text), storage });
    pairs.push({ path, header, state: 'missing', written: false });
  }
  return pairs;
}

/** Pairs the templates among `owned`, and gives builds that also find the stand-ins for missing headers. */
export function takeInTemplates(owned: ReadonlySet<string>, tree: SourceTree, builds: Builds, disk: Disk) {
  if (![...owned].some(madeFrom)) return { templates: [], builds };
  const sources = [...owned].filter(isSource).sort();
  const all = [...builds.withFurther().values()].map((each) => each.compile(sources));
  const reached = new Set(all.flatMap((each) => [...each.reached]));
  const missing = [...new Set(all.flatMap((each) => each.missing.map(({ name }) => name)))];
  const templates = pairTemplates(owned, { reached, missing }, tree, disk);

  const standIns = templates.filter(({ state }) => state === 'missing').map(({ header }) => header);
  if (standIns.length === 0) return { templates, builds };
  const folders = standIns.flatMap((path) =>
    missing.filter((name) => path.endsWith(sep + name)).map((name) => path.slice(0, -name.length - 1)),
  );
  const headers = { ...tree.headers(), standIns };
  return { templates, builds: builds.withStandIns(new IncludeGraph(disk, () => headers), [...new Set(folders)]) };
}
