/** The file system as a compiler searches it. Each file is read, and each folder listed, only once. */
import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse } from 'node:path';
import { cached } from '../../base/collections.js';
import { diagnostic, type Diagnostic, type DiagnosticId } from '../../base/diagnostics/index.js';
import { displayPath, kindOf, orElse, realPath, reasonOf } from '../../base/system/paths.js';
import { decode, looksBinary, type Decoded } from '../encodings/encoding.js';
import { ASSUMED_FOLDER, assumedHeader } from './assumed-headers.js';
import { isLibraryHeader } from './languages.js';

export const MAX_FILE_BYTES = 64 * 1024 * 1024;
const SNIFFED_BYTES = 4096;

interface Content extends Decoded {
  /** Why the text is empty although the file is not. */
  readonly problem?: Diagnostic;
}

interface Listing {
  readonly names: Set<string>;
  readonly byLowerCase: Map<string, string>;
}

type Entries = Map<string, Map<string, string | undefined>>;

function list(folder: string): Listing {
  const names = orElse(() => readdirSync(folder).sort(), []);
  return { names: new Set(names), byLowerCase: new Map(names.map((name) => [fold(name), name])) };
}

const fold = (name: string): string => name.normalize().toLowerCase();

export class Disk {
  private readonly contents = new Map<string, Content>();
  private readonly listings = new Map<string, Listing>();
  private readonly realFiles = new Map<string, string | undefined>();
  /** By folder and name, what `entryFor` gives: with the right letter case, and with any. */
  private readonly exact: Entries = new Map();
  private readonly forgiven: Entries = new Map();

  constructor(readonly root: string) {}

  /** Spares a system call for paths that are known to be real files. */
  know(paths: Iterable<string>): void {
    for (const path of paths) this.realFiles.set(path, path);
  }

  /** Adds a file that exists only in memory, with any folders that lead to it. */
  add(file: string, content: Content): void {
    this.contents.set(file, content);
    this.realFiles.set(file, file);
    this.exact.clear();
    this.forgiven.clear();
    for (let path = file; !kindOf(path); path = dirname(path)) {
      const { names, byLowerCase } = this.listingOf(dirname(path));
      names.add(basename(path));
      byLowerCase.set(fold(basename(path)), basename(path));
    }
  }

  /** The start of a file; undefined unless it looks like text. Most files that are asked about are never read whole. */
  startOf(path: string): string | undefined {
    const file = orElse(() => openSync(path, 'r'), undefined);
    if (file === undefined) return undefined;
    const start = Buffer.alloc(SNIFFED_BYTES);
    const length = orElse(() => (fstatSync(file).size <= MAX_FILE_BYTES ? readSync(file, start) : -1), -1);
    closeSync(file);
    const text = length < 0 ? undefined : decode(start.subarray(0, length)).text;
    return text === undefined || looksBinary(text) ? undefined : text;
  }

  /** The real path, if it is a regular file. */
  realFile(path: string): string | undefined {
    return cached(this.realFiles, path, () => {
      if (assumedHeader(path) !== undefined) return path;
      return kindOf(path) === 'file' ? realPath(path) : undefined;
    });
  }

  /** `path` is one that `realFile` gave. */
  content(path: string): Content {
    return cached(this.contents, path, () => this.load(path));
  }

  /** As `content`, for a text that is searched once and need not be kept. */
  peek(path: string): string {
    return (this.contents.get(path) ?? this.load(path)).text;
  }

  /** What an `#include` of `name` finds along these folders. Letter case is forgiven only if none has it right. */
  search(folders: readonly string[], name: string): string | undefined {
    const entry = this.searchEntry(folders, name);
    return entry && this.realFile(entry);
  }

  /** As `search`, but a link that is found is not followed. */
  searchEntry(folders: readonly string[], name: string): string | undefined {
    for (const exactCase of [true, false]) {
      for (const folder of folders) {
        const entries = cached(exactCase ? this.exact : this.forgiven, folder, () => new Map());
        const entry = cached(entries, name, () => this.entryFor(folder, name, exactCase));
        if (entry !== undefined && this.realFile(entry) !== undefined) return entry;
      }
    }
    return undefined;
  }

  /** The real path of the file that an `#include` of `name` finds in `folder`. */
  locate(folder: string, name: string, exactCase: boolean): string | undefined {
    const entry = this.entryFor(folder, name, exactCase);
    return entry && this.realFile(entry);
  }

  private entryFor(folder: string, name: string, exactCase: boolean): string | undefined {
    if (folder === ASSUMED_FOLDER) return join(folder, name);
    const start = isAbsolute(name) ? parse(name).root : '';
    let path = start || folder;
    for (const step of name.slice(start.length).split(/[\\/]+/)) {
      if (step === '.' || step === '') continue;
      if (step === '..') {
        path = dirname(realPath(path) ?? path);
        continue;
      }
      const { names, byLowerCase } = this.listingOf(path);
      // A project's String.h is not what <string.h> means.
      if (!names.has(step) && (exactCase || isLibraryHeader(name))) return undefined;
      const entry = names.has(step) ? step : byLowerCase.get(fold(step));
      if (entry === undefined) return undefined;
      path = join(path, entry);
    }
    return path;
  }

  private listingOf(folder: string): Listing {
    return cached(this.listings, folder, () => list(folder));
  }

  private load(path: string): Content {
    const assumed = assumedHeader(path);
    if (assumed !== undefined) return { text: assumed, storage: undefined };
    const unusable = (id: DiagnosticId, message: string): Content => {
      const file = { path, display: displayPath(this.root, path), text: '' };
      return { text: '', storage: undefined, problem: diagnostic(id, message, { file, offset: 0 }) };
    };
    let bytes: Buffer;
    try {
      const { size } = statSync(path);
      if (size > MAX_FILE_BYTES) {
        return unusable('file-too-large', `this file has ${size} bytes, and the limit is ${MAX_FILE_BYTES >> 20} MiB`);
      }
      bytes = readFileSync(path);
    } catch (error) {
      const reason = path.includes('\ufffd') ? 'its name is not UTF-8' : reasonOf(error);
      return unusable('unreadable-file', `cannot read this file: ${reason}`);
    }
    const decoded = decode(bytes);
    return looksBinary(decoded.text) ? unusable('binary-file', 'this file is not text, and is left alone') : decoded;
  }
}
