/** Shows screens as inquirer prompts on the alternate screen, and puts the terminal back however the review ends. */
import type { EventEmitter } from 'node:events';
import type { Key } from 'node:readline';
import { createPrompt, useEffect, useKeypress, useState } from '@inquirer/core';
import inquirer from 'inquirer';
import { asText, colorsFor } from '../report/text.js';
import type { Screen, View } from './screen.js';

const { stdin, stdout } = process;
const ENTER = '\x1b[?1049h';
const CLEAR = '\x1b[2J\x1b[H';
const HIDE_CURSOR = '\x1b[?25l';
const LEAVE = '\x1b[?25h\x1b[?1049l';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Ctrl-C, Ctrl-D or a signal. */
export class Interrupted extends Error {}

/** The last column stays empty, because terminals differ on when writing there wraps. */
export const currentView = (): View => ({
  width: Math.max(20, (stdout.columns || 80) - 1),
  height: stdout.rows || 24,
  colors: colorsFor(stdout),
});

function nameOf({ name, sequence = '', ctrl }: Key): string {
  if (/^\P{C}$/u.test(sequence)) return sequence;
  return name === 'return' ? 'enter' : `${ctrl ? 'ctrl-' : ''}${name ?? 'unknown'}`;
}

const screenPrompt = createPrompt<unknown, { screen: Screen<unknown>; suspend(): void }>(
  ({ screen, suspend }, done) => {
    const [, setVersion] = useState({});
    // Keys that arrive together are all delivered before the prompt ends.
    const [state] = useState({ ended: false });

    useKeypress((key, readline) => {
      readline.clearLine(0);
      if (state.ended) return;
      const result = screen.press(nameOf(key), currentView());
      state.ended = result !== undefined;
      if (state.ended) done(result);
      else setVersion({});
    });

    useEffect((readline) => {
      const redraw = () => {
        stdout.write(CLEAR + HIDE_CURSOR);
        setVersion({});
      };
      stdout.on('resize', redraw);
      (readline as unknown as EventEmitter).on('SIGTSTP', () => {
        suspend();
        redraw();
      });
      return () => stdout.off('resize', redraw);
    }, []);

    return screen.render(currentView()).join('\n');
  },
);

export class Terminal {
  private readonly stopper = new AbortController();
  private readonly prompt = inquirer.createPromptModule({ signal: this.stopper.signal, clearPromptOnDone: true });
  private entered = false;

  constructor() {
    this.prompt.registerPrompt('screen', screenPrompt);
  }

  show<Result>(screen: Screen<Result>): Promise<Result> {
    return this.ask({ type: 'screen', message: '', screen, suspend: this.suspend }, HIDE_CURSOR);
  }

  /** Only a typed yes is a yes. */
  confirm(lines: readonly string[], message: string): Promise<boolean> {
    return this.ask({ type: 'confirm', message, default: false }, asText(lines));
  }

  input(lines: readonly string[], message: string, initial: string): Promise<string> {
    return this.ask({ type: 'input', message, default: initial }, asText(lines));
  }

  /**
   * Gives the terminal back; the next screen takes it again. Call it before long work too: a signal handler
   * cannot run during that, so Ctrl-C must find no handler and nothing to restore.
   */
  readonly leave = (): void => {
    if (!this.entered) return;
    this.entered = false;
    this.listen('off');
    stdout.write(LEAVE);
  };

  private enter(): void {
    if (this.entered) return;
    this.entered = true;
    this.listen('on');
    stdout.write(ENTER);
  }

  private listen(method: 'on' | 'off'): void {
    for (const signal of SIGNALS) process[method](signal, this.stop);
    process[method]('exit', this.leave);
    stdin[method]('keypress', this.stopAtEndOfInput);
    stdin[method]('end', this.stop);
  }

  private readonly stop = (): void => this.stopper.abort();

  private readonly stopAtEndOfInput = (_: unknown, key: Key): void => {
    if (key.ctrl && key.name === 'd') this.stop();
  };

  /** Ctrl-Z. The signal goes to the whole job, as the terminal would send it, and `kill` returns once that is resumed. */
  private readonly suspend = (): void => {
    if (process.platform === 'win32') return;
    this.leave();
    stdin.setRawMode(false);
    process.kill(0, 'SIGTSTP');
    stdin.setRawMode(true);
    this.enter();
  };

  private async ask<Answer>(question: object, preamble: string): Promise<Answer> {
    this.enter();
    stdout.write(CLEAR + preamble);
    try {
      const { answer } = await this.prompt<{ answer: unknown }>({ name: 'answer', ...question } as never);
      return answer as Answer;
    } catch (error) {
      throw error instanceof Error && ['ExitPromptError', 'AbortPromptError'].includes(error.name)
        ? new Interrupted()
        : error;
    }
  }
}
