/**
 * Finds the constants that a build may choose from by name, as in `-DLOG_LEVEL=LEVEL_DEBUG`. Such a use stands in no
 * file. It is taken to exist for a whole family, which is the names that are alike up to their last `_`, if a setting:
 *
 *     #define LOG_LEVEL LEVEL_WARN     has one of them as its default, under `#ifndef LOG_LEVEL`
 *     #if VERBOSITY >= LEVEL_WARN      is compared with one of them
 *     #if LOG_LEVEL >= 3               or ends in the word with which they start
 */
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { IDENTIFIER } from '../../c/lex/symbols.js';
import { tokensFrom } from '../../c/outline/tree.js';
import type { Run } from '../passes/run.js';
import type { Settings } from './settings.js';

export const familyOf = (name: string): string => name.replace(/(?<=_)[^_]*$/, '');

export function chosenFamilies({ sources, text }: Pick<Run, 'sources' | 'text'>, settings: Settings): Set<string> {
  const families = new Set<string>();
  const valuesIn = (first: SourceToken, end: SourceToken): string[] =>
    tokensFrom(first, end)
      .filter((token) => sources.symbols.kinds[sources.sym(token)] === IDENTIFIER && !settings.isTest(token))
      .map((token) => sources.text(token))
      .filter((word) => word !== 'defined');
  const add = (setting: string, values: readonly string[]): void => {
    families.add(`${setting.slice(setting.lastIndexOf('_') + 1)}_`);
    for (const value of values) if (value !== setting) families.add(familyOf(value));
  };
  const isDefault = ({ nameToken, sym, parameters }: Macro): boolean => {
    const arm = sources.armAt(nameToken);
    return !parameters && arm !== undefined && tokensFrom(arm.operand, arm.end).some((at) => sources.sym(at) === sym);
  };
  for (const macro of sources.definitions)
    if (macro.file.owned && macro.bodyStart < macro.bodyEnd && isDefault(macro))
      add(macro.name, valuesIn(macro.bodyStart, macro.bodyEnd));
  const isSetting = (word: string): boolean => {
    const macros = sources.definitionsOf(word);
    return macros.length === 0 || macros.some((macro) => macro.file.path === '<command line>' || isDefault(macro));
  };
  for (const { directives } of text.owned) {
    for (const { kind, operand, end } of directives) {
      const values = kind === 'if' || kind === 'elif' ? valuesIn(operand, end) : [];
      for (const setting of values.filter(isSetting)) add(setting, values);
    }
  }
  return families;
}
