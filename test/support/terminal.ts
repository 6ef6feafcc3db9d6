/** A real terminal: a shell in a tmux server of its own, which ends with the test. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { command, type Scratch } from './run.js';

const PATIENCE = { timeout: 90_000, interval: 50 };
const quoted = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;

export class Terminal {
  private readonly socket: string;

  constructor(project: Scratch, { columns = 80, rows = 24 } = {}) {
    this.socket = join(project.outside, 'tmux');
    const shell = `env -u NO_COLOR -u FORCE_COLOR -u PAGER -u LESS PS1='$ ' HISTFILE= bash --norc --noprofile`;
    this.tmux('new-session', '-d', '-x', `${columns}`, '-y', `${rows}`, '-c', project.root, shell);
    onTestFinished(() => void this.tmux('kill-server'));
  }

  tmux(...args: string[]): string {
    return execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', this.socket, ...args], { encoding: 'utf8' });
  }

  /** The shell prints `exit N` when the command ends. */
  start(args: string[], env: Record<string, string> = {}): this {
    const settings = Object.entries(env).map(([name, value]) => `${name}=${quoted(value)}`);
    return this.enter(
      `clear; ${[...settings, ...[process.execPath, command(), ...args].map(quoted)].join(' ')}; echo "exit $?"`,
    );
  }

  /** Keys as tmux names them: `Enter`, `Down`, `C-c`, `q`. */
  press(...keys: string[]): this {
    this.tmux('send-keys', ...keys);
    return this;
  }

  type(text: string): this {
    return this.press('-l', text);
  }

  enter(text: string): this {
    return this.type(text).press('Enter');
  }

  screen(): string {
    return this.tmux('capture-pane', '-p');
  }

  /** With the escape sequences for its colours. */
  paintedScreen(): string {
    return this.tmux('capture-pane', '-p', '-e');
  }

  /** Waits for the text to show, and gives the screen. */
  async shows(text: string | RegExp): Promise<string> {
    await expect.poll(() => this.screen(), PATIENCE).toMatch(text);
    return this.screen();
  }

  async exitStatus(): Promise<number> {
    return Number(/^exit (\d+)$/m.exec(await this.shows(/^exit \d+$/m))![1]);
  }

  /** The normal screen, a visible cursor, and a terminal that echoes and reads whole lines. */
  async expectRestored(): Promise<void> {
    expect(this.tmux('display-message', '-p', '#{alternate_on} #{cursor_flag}').trim()).toBe('0 1');
    await this.enter(`stty -a | grep -owE -- '-?(icanon|echo)' | xargs echo modes:`).shows(/^modes: icanon echo$/m);
  }
}
