/**
 * What a migration makes of each statement of one file, as trial runs have shown. With it, a change that only migrates a
 * statement can be told from a person's edit.
 */
import { cached } from '../../../base/collections.js';
import { joined, type Rewritten, type Statement, statementsOf } from './statements.js';

export const indentOf = ({ text }: Statement): string => /^[ \t]*/.exec(text)![0];

/** The same for two statements that differ only in their line breaks and inner spaces. */
export const shapeOf = (statement: Statement): string => indentOf(statement) + statement.key;

/** The form with the indent of the statement, since it may have been learnt from an equal one elsewhere. */
export const inPlaceOf = (statement: Statement, form: Statement): Statement => ({
  ...form,
  text: indentOf(statement) + form.text.slice(indentOf(form).length),
});

export class Glossary {
  /** By the key of the statement, and then of the form. The latest trial's comes last. */
  private readonly forms = new Map<string, Map<string, Statement>>();
  /** Leads from each form of a statement towards one key that stands for them all. */
  private readonly leaders = new Map<string, string>();
  /** For the forms that take several statements, how many, by the key of the first. */
  private readonly lengths = new Map<string, Set<number>>();

  learn(statements: readonly Rewritten[]): void {
    statements.forEach(({ before, after }, i) => {
      // If the next statement has no form of its own, this one's holds both.
      if (after.length === 0 || statements[i + 1]?.after.length === 0) return;
      const form = joined(after);
      if (form.key === before.key) return;
      const forms = cached(this.forms, before.key, () => new Map());
      forms.delete(form.key);
      forms.set(form.key, form);
      if (after.length > 1) cached(this.lengths, after[0]!.key, () => new Set()).add(after.length);
      const [leader, other] = [this.familyOf(before), this.familyOf(form)];
      if (leader !== other) this.leaders.set(other, leader);
    });
  }

  get isEmpty(): boolean {
    return this.forms.size === 0;
  }

  /** The same for all the forms of a statement. */
  familyOf({ key }: Pick<Statement, 'key'>): string {
    let leader = key;
    while (this.leaders.has(leader)) leader = this.leaders.get(leader)!;
    return leader;
  }

  /** As `statementsOf`, but those that one statement has become are one again. */
  statementsOf(text: string): Statement[] {
    const all = statementsOf(text);
    const found: Statement[] = [];
    for (let i = 0; i < all.length;) {
      const lengths = [...(this.lengths.get(all[i]!.key) ?? [])].sort((a, b) => b - a);
      const length = lengths.find((n) => this.leaders.has(joined(all.slice(i, i + n)).key)) ?? 1;
      found.push(joined(all.slice(i, (i += length))));
    }
    return found;
  }

  formsOf({ key }: Statement): readonly Statement[] {
    return [...(this.forms.get(key)?.values() ?? [])];
  }

  /** The latest form, or else the statement. */
  migrated(statement: Statement): Statement {
    const form = this.formsOf(statement).at(-1);
    return form ? inPlaceOf(statement, form) : statement;
  }

  /**
   * Whether `changed` is `original` migrated: for all the types, or for some, so that migrating it further gives the
   * same.
   */
  isMigration(original: Statement, changed: Statement): boolean {
    if (original.key === changed.key) return false;
    const keys = new Set(this.formsOf(original).map(({ key }) => key));
    return [changed, ...this.formsOf(changed)].some(({ key }) => keys.has(key));
  }
}
