/**
 * Makes the absolute paths that lead into a checkout lead into its copy. A configured makefile is full of them, and
 * would otherwise build the real files, in the real folder. All text here has one character for each byte.
 */
import system, { type PlatformPath } from 'node:path';
import { cached } from '../../base/collections.js';
import { asBytes, asCharacters } from '../../project/encodings/encoding.js';
import { isInside, realPath } from '../../base/system/paths.js';

/** What an absolute path comes after: a blank or a sign, perhaps with an option or a quote. `$(TOP)/src` is not one. */
const START = String.raw`(?<=(?:^|[\s=,;:|&(<[]|:-|://|\s\d?>>?)(?:-[A-Za-z]+)?(?:\\*["'${'`'}])*(?:-[A-Za-z]+)?)`;
const NAME = String.raw`[^\s"'${'`'}:;,=()<>|&$\\/*?{}[\]]`;

/** A pattern for a path, with any escapes that a shell, make, ninja or a string may have put into it. */
function spelled(path: string, { sep }: PlatformPath): string {
  return path.replace(/\W/g, (sign) => {
    if (sign === sep) return sep === '/' ? '/' : String.raw`[\\/]+`;
    return String.raw`[\\$]?\x${sign.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}

export class Relocator {
  /** The other names for parts of the checkout that it has met, with their real paths. The copy needs the same links. */
  readonly links = new Map<string, string>();
  private readonly pattern: RegExp;
  private readonly realPaths = new Map<string, string | undefined>();

  /** The copy of `top` lies at `movedUnder(base, top)`. */
  constructor(
    private readonly top: string,
    private readonly base: string,
    private readonly path: PlatformPath = system,
  ) {
    const direct = `(${spelled(asBytes(top), path)})(?!${NAME})`;
    this.pattern =
      path.sep === '/'
        ? new RegExp(`(?=/)${START}(?:${direct}|(?:/${NAME}+)+)`, 'g')
        : new RegExp(`(?=\\w\\$?:)${START}${direct}`, 'gi');
  }

  relocated(text: string): string {
    return text.replace(this.pattern, (found, direct?: string) =>
      direct ? this.moved(found) : this.throughLink(found),
    );
  }

  /** The copy keeps the whole path, so only its start changes, and the rest keeps its escapes. */
  private moved(found: string): string {
    const base = asBytes(this.base);
    const [, drive, colon, separator] = /^(\w)(\$?:)([\\/]+)/.exec(found) ?? [];
    if (this.path.sep === '/' || !drive) return base + found;
    const start = `${base}\\${drive}`.replace(':', () => colon!).replaceAll('\\', separator!);
    return start + found.slice(drive.length + colon!.length);
  }

  /** A checkout that was entered through a symbolic link is known to its build by that name. */
  private throughLink(found: string): string {
    for (let end = 0; end < found.length;) {
      end = (found + '/').indexOf('/', end + 1);
      const start = found.slice(0, end);
      const real = cached(this.realPaths, start, () => realPath(asCharacters(start)));
      if (real === undefined || real === this.base || start === '/proc' || start === '/dev') break;
      if (!isInside(this.top, real)) continue;
      this.links.set(asCharacters(start), real);
      return asBytes(this.base) + found;
    }
    return found;
  }
}
