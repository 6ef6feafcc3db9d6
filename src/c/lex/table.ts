/**
 * A table from small integers to values, such as from a name to its macro, or to its tag. It logs each access, so that
 * the header cache can learn what a header has depended on and changed. Such a stretch of the log is a trace.
 */
import { grown } from './growth.js';

/** The keys that were looked up during a trace, with their values before it, and those that were changed. */
export interface Accesses<Value> {
  readonly keys: Int32Array;
  readonly before: readonly (Value | undefined)[];
  readonly changed: Int32Array;
  readonly after: readonly (Value | undefined)[];
  /** The index of the key that last failed to agree, which is the likeliest to fail again. */
  suspect: number;
}

/** What the header cache needs of a table, whatever its values are. */
export type Traceable = Pick<Table<unknown>, 'beginTrace' | 'trace' | 'endTrace' | 'agrees' | 'replay'>;

export class Table<Value> {
  private readonly values: (Value | undefined)[] = [undefined];
  /** By key: the number of its latest note, from 1. */
  private noted = new Int32Array(1);
  /** Each note has a key, the number of that key's note before, and its value at the time. */
  private keys = new Int32Array(1 << 8);
  private earlier = new Int32Array(1 << 8);
  private readonly seen: (Value | undefined)[] = [undefined];
  private count = 0;
  /** The count at the start of the innermost trace, and at the start of those around it. */
  private start = 0;
  private readonly starts: number[] = [];

  /** `alike` tells whether two distinct values are interchangeable. */
  constructor(private readonly alike?: (a: Value, b: Value) => boolean) {}

  get(key: number): Value | undefined {
    if (key >= this.values.length) this.widen(key);
    if (this.noted[key]! <= this.start) this.note(key);
    return this.values[key];
  }

  set(key: number, value: Value | undefined): void {
    this.get(key);
    this.values[key] = value;
  }

  clear(): void {
    const { keys, noted, values, count } = this;
    for (let i = 0; i < count; i++) {
      noted[keys[i]!] = 0;
      values[keys[i]!] = undefined;
    }
    this.seen.fill(undefined, 0, count);
    this.count = this.start = this.starts.length = 0;
  }

  forEach(visit: (value: Value) => void): void {
    const { keys, earlier, values, count } = this;
    for (let i = 0; i < count; i++) {
      const value = values[keys[i]!];
      if (value !== undefined && earlier[i] === 0) visit(value);
    }
  }

  beginTrace(): void {
    this.starts.push(this.start);
    this.start = this.count;
  }

  /** Whether each value that the innermost trace has found in place passes a test. */
  hasFoundOnly(passes: (value: Value) => boolean): boolean {
    const { earlier, seen, start, count } = this;
    for (let i = start; i < count; i++)
      if (earlier[i]! <= start && seen[i] !== undefined && !passes(seen[i]!)) return false;
    return true;
  }

  /** The innermost trace so far. */
  trace(): Accesses<Value> {
    const { earlier, seen, values, start, count } = this;
    const [keys, changed]: [number[], number[]] = [[], []];
    const [before, after]: [(Value | undefined)[], (Value | undefined)[]] = [[], []];
    for (let i = start; i < count; i++) {
      if (earlier[i]! > start) continue;
      const key = this.keys[i]!;
      keys.push(key);
      before.push(seen[i]);
      if (values[key] === seen[i]) continue;
      changed.push(key);
      after.push(values[key]);
    }
    return { keys: Int32Array.from(keys), before, changed: Int32Array.from(changed), after, suspect: 0 };
  }

  endTrace(): void {
    this.start = this.starts.pop()!;
  }

  /** Whether the table now has the values that the trace found. */
  agrees(trace: Accesses<Value>): boolean {
    const { values } = this;
    const { keys, before, suspect } = trace;
    if (keys.length > 0 && this.differ(values[keys[suspect]!], before[suspect])) return false;
    for (let i = 0; i < keys.length; i++) {
      const value = values[keys[i]!];
      if (value !== before[i] && this.differ(value, before[i])) return ((trace.suspect = i), false);
    }
    return true;
  }

  /** The trace must be one of this table's own. */
  replay({ keys, changed, after }: Accesses<Value>): void {
    const { noted, values, start } = this;
    const accessed = this.starts.length > 0 ? keys : changed;
    for (let i = 0; i < accessed.length; i++) if (noted[accessed[i]!]! <= start) this.note(accessed[i]!);
    for (let i = 0; i < changed.length; i++) values[changed[i]!] = after[i];
  }

  private differ(a: Value | undefined, b: Value | undefined): boolean {
    return a !== b && (a === undefined || b === undefined || !this.alike?.(a, b));
  }

  private widen(key: number): void {
    if (key >= this.noted.length) this.noted = grown(this.noted, key + 1);
    // Filling the gap keeps the array dense, and so fast to index.
    while (this.values.length <= key) this.values.push(undefined);
  }

  private note(key: number): void {
    const { values, count } = this;
    if (count === this.keys.length) this.keys = grown(this.keys, 0);
    if (count === this.earlier.length) this.earlier = grown(this.earlier, 0);
    this.keys[count] = key;
    this.earlier[count] = this.noted[key]!;
    this.seen[count] = values[key];
    this.noted[key] = this.count = count + 1;
  }
}
