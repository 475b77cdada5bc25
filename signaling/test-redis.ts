import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';

/** Why a test that needs Redis is skipped. Under CI it is not, and fails. */
export const NO_REDIS =
  spawnSync('redis-server', ['--version']).error && !process.env.CI
    ? 'redis-server is not installed.'
    : undefined;

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A real `redis-server` on loopback, which keeps its port across restarts and writes nothing. */
export class TestRedis {
  #port = 0;
  #child: ChildProcess | undefined;

  get url(): string {
    return `redis://127.0.0.1:${this.#port}`;
  }

  async start(): Promise<this> {
    this.#port ||= await freePort();
    const args = ['--port', String(this.#port), '--bind', '127.0.0.1', '--save', ''];
    const child = (this.#child = spawn('redis-server', args, { cwd: tmpdir() }));
    let said = '';
    await new Promise<void>((resolve, reject) => {
      child.stdout.on('data', (text) => /Ready to accept/.test((said += text)) && resolve());
      child.once('error', reject).once('exit', () => reject(new Error(`Redis ended: ${said}`)));
    });
    return this;
  }

  async kill(): Promise<void> {
    if (this.#child?.kill('SIGKILL')) await once(this.#child, 'exit');
  }
}
