/**
 * Finds pins under which given arms are taken, changing as little as it can of a job's own configuration.
 * One solver makes one configuration: each request is added to those before it, or refused.
 */
import type { Directive } from '../../c/lex/directives.js';
import type { Configuration, Pin } from '../../c/macros/macro-table.js';
import type { Sym } from '../../c/lex/provenance.js';
import type { Arms } from './arms.js';
import { type Formula, type Lookup, partsOf, valueOf } from './formula.js';
import type { Baseline } from './baseline.js';

interface Test {
  readonly formula: Formula;
  readonly holds: boolean;
}

/** What is settled about one macro. `value` passes all the tests. */
interface Choice {
  readonly defined: boolean | undefined;
  readonly tests: readonly Test[];
  readonly value: bigint | undefined;
}

const FREE: Choice = { defined: undefined, tests: [], value: undefined };
const UNDEFINED: Choice = { ...FREE, defined: false };

/** Bounds the search for one request; what is not solved by then is forced. */
const STEPS = 1000;
/** An arm with more than this many before it is forced, with only its own condition solved. */
const EARLIER_ARMS = 64;
/** Bounds the tests of one macro's value in one configuration. */
const TESTS = 100;

function earlierArms(arm: Directive): Directive[] | undefined {
  const arms: Directive[] = [];
  for (let earlier = arm.previous; earlier !== undefined; earlier = earlier.previous) {
    if (arms.push(earlier) > EARLIER_ARMS) return undefined;
  }
  return arms;
}

export class Solver {
  private readonly choices = new Map<Sym, Choice>();
  /** By `#if`: the arm that is to be taken. */
  private readonly chosen = new Map<Directive, Directive>();
  private readonly forced = new Set<Directive>();
  /** Those of the choices that the job's own configuration defines. */
  private readonly overridden = new Set<Sym>();
  private readonly avoided = new Set<Sym>();
  private readonly baseValues = new Map<Sym, bigint | undefined>();
  private steps = 0;

  constructor(
    private readonly arms: Arms,
    private readonly baseline: Baseline,
  ) {
    for (const sym of arms.neverDefined) this.set(sym, UNDEFINED);
  }

  get configuration(): Pick<Configuration, 'pins' | 'forced'> {
    const pins = new Map<Sym, Pin>();
    for (const [sym, { defined, value }] of this.choices) {
      if (defined === false || (defined === undefined && value === 0n && !this.baseline.has(sym))) {
        pins.set(sym, 'undefined');
      } else pins.set(sym, value ?? 'defined');
    }
    return { pins, forced: this.forced };
  }

  /** The macros that some request needs undefined. */
  get removed(): Sym[] {
    const { neverDefined } = this.arms;
    return [...this.choices].flatMap(([sym, { defined }]) =>
      defined === false && !neverDefined.includes(sym) ? sym : [],
    );
  }

  /** The macros whose pins differ from the job's own configuration. */
  get changed(): Sym[] {
    return [...this.choices].flatMap(([sym, { defined, value }]) => {
      const same =
        (defined ?? this.baseline.has(sym)) === this.baseline.has(sym) &&
        (value ?? this.baseValue(sym)) === this.baseValue(sym);
      return same ? [] : [sym];
    });
  }

  /**
   * Asks for `path` to be taken, by force if need be, and `undefine` to be undefined. The conditions of forced
   * arms are still met where they can be, so that the code around them agrees.
   */
  request(path: readonly Directive[], force: boolean, undefine: readonly Sym[]): boolean {
    if (path.some((arm) => (this.chosen.get(arm.opener!) ?? arm) !== arm)) return false;
    const isForced = (arm: Directive): boolean => force || earlierArms(arm) === undefined;
    const tests = path
      .filter((arm) => !this.chosen.has(arm.opener!) && !isForced(arm))
      .flatMap((arm) => this.testsOf(arm));
    for (const sym of undefine) tests.push({ formula: { kind: 'defined', sym }, holds: false });
    if (!this.meet(tests)) return false;
    for (const arm of path) {
      this.chosen.set(arm.opener!, arm);
      if (!isForced(arm) || this.forced.has(arm)) continue;
      this.forced.add(arm);
      this.meet(this.testsOf(arm));
    }
    for (const sym of [...this.overridden].filter((each) => this.choices.get(each)!.defined === false))
      this.avoidDefault(sym);
    return true;
  }

  /**
   * Keeps the project from defining a macro that is to be undefined. Here `CHECKS` must be defined for that:
   *
   *     #if !defined(NDEBUG) && !defined(CHECKS)
   *     #define NDEBUG
   */
  private avoidDefault(sym: Sym): void {
    if (this.avoided.has(sym)) return;
    this.avoided.add(sym);
    const definition = this.baseline.get(sym);
    const arm = definition?.file.owned ? this.arms.around(definition) : undefined;
    const formula = arm && this.arms.conditionOf(arm);
    if (formula && partsOf(formula).some((part) => part.kind === 'defined' && part.sym === sym))
      this.meet([{ formula, holds: false }]);
  }

  private testsOf(arm: Directive): Test[] {
    return [arm, ...(earlierArms(arm) ?? [])].map((each) => ({
      formula: this.arms.conditionOf(each),
      holds: each === arm,
    }));
  }

  private meet(tests: readonly Test[]): boolean {
    this.steps = STEPS;
    const from = (index: number): boolean =>
      index === tests.length || this.solve(tests[index]!.formula, tests[index]!.holds, () => from(index + 1));
    return from(0);
  }

  /** Makes the formula come out as wanted and then tries `rest`. Undoes its choices if that fails. */
  private solve(formula: Formula, holds: boolean, rest: () => boolean): boolean {
    if (this.steps-- <= 0) return false;
    if (formula.kind === 'not') return this.solve(formula.operand, !holds, rest);
    if (formula.kind === 'defined') return this.choose(formula.sym, holds, undefined, rest);
    if (formula.kind === 'binary' && (formula.operator === '&&' || formula.operator === '||')) {
      const { left, right } = formula;
      if (holds === (formula.operator === '&&')) return this.solve(left, holds, () => this.solve(right, holds, rest));
      const [first, second] =
        this.comesOut(right, holds) && !this.comesOut(left, holds) ? [right, left] : [left, right];
      return this.solve(first, holds, rest) || this.solve(second, holds, rest);
    }
    // A condition of unknown value is assumed to come out right. If the pass misses the arm, it is forced next time.
    if (valueOf(formula, this.lookUp) === undefined) return rest();
    const variable = partsOf(formula).find((part) => part.kind === 'name');
    if (variable?.kind !== 'name') return this.comesOut(formula, holds) && rest();
    return this.choose(variable.sym, undefined, { formula, holds }, rest);
  }

  private comesOut(formula: Formula, holds: boolean, lookUp = this.lookUp): boolean {
    const value = valueOf(formula, lookUp);
    return value !== undefined && (value !== 0n) === holds;
  }

  private choose(sym: Sym, defined: boolean | undefined, test: Test | undefined, rest: () => boolean): boolean {
    const before = this.choices.get(sym);
    const choice = { ...(before ?? FREE) };
    if (defined !== undefined && (choice.defined ??= defined) !== defined) return false;
    if (test && !choice.tests.some(({ formula, holds }) => formula === test.formula && holds === test.holds)) {
      if (choice.tests.length === TESTS) return false;
      choice.tests = [test, ...choice.tests];
    }
    if (choice.tests.length > 0) {
      const passes = (value: bigint): boolean => {
        const lookUp: Lookup = (kind, name) => (kind === 'name' && name === sym ? value : this.lookUp(kind, name));
        return choice.tests.every(({ formula, holds }) => this.comesOut(formula, holds, lookUp));
      };
      choice.value = choice.defined === false ? [0n].find(passes) : this.candidates(sym, choice).find(passes);
      if (choice.value === undefined) return false;
    }
    this.set(sym, choice);
    if (rest()) return true;
    this.set(sym, before);
    return false;
  }

  private set(sym: Sym, choice: Choice | undefined): void {
    if (choice) this.choices.set(sym, choice);
    else this.choices.delete(sym);
    if (choice && this.baseline.has(sym)) this.overridden.add(sym);
    else this.overridden.delete(sym);
  }

  /** The values to try for a macro: the present one, and then the neighbours of the constants in its latest tests. */
  private candidates(sym: Sym, { defined, tests, value }: Choice): bigint[] {
    const others: Lookup = (kind, name) => (name === sym ? undefined : this.lookUp(kind, name));
    const constants = tests
      .slice(0, 4)
      .flatMap(({ formula }) => partsOf(formula).flatMap((part) => valueOf(part, others) ?? []));
    const usual = defined && !this.baseline.has(sym) ? value || 1n : (value ?? this.baseValue(sym) ?? 0n);
    return [usual, ...constants.flatMap((constant) => [constant, constant + 1n, constant - 1n]), 1n, 0n];
  }

  private readonly lookUp: Lookup = (kind, sym) => {
    const choice = this.choices.get(sym);
    if (kind === 'defined') return BigInt(choice?.defined ?? (this.baseline.has(sym) || Boolean(choice?.value)));
    if (choice?.defined === false) return 0n;
    return choice?.value ?? (choice?.defined && !this.baseline.has(sym) ? 1n : this.baseValue(sym));
  };

  private baseValue(sym: Sym): bigint | undefined {
    const definition = this.baseline.get(sym);
    if (definition === undefined) return 0n;
    if (!this.baseValues.has(sym)) {
      // A macro that names itself is unknown.
      this.baseValues.set(sym, undefined);
      const lookUp: Lookup = (kind, name) =>
        kind === 'defined' ? BigInt(this.baseline.has(name)) : this.baseValue(name);
      this.baseValues.set(sym, valueOf(this.arms.bodyOf(definition), lookUp));
    }
    return this.baseValues.get(sym);
  }
}
