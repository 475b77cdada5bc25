import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from '../../signaling/test-redis.ts';
import type { Part } from '../part.ts';

const SUITE = join(import.meta.dirname, '../cache-tests/node_modules/http-cache-tests');
/** The suite ships their results. */
const PROXIES = ['apache', 'fastly', 'nginx', 'nuster', 'squid', 'trafficserver', 'varnish'];

interface Test {
  id: string;
  kind?: string;
  browser_only?: boolean;
  depends_on?: string[];
}

/** By test: true, or why it failed. */
type Results = Record<string, unknown>;

/** As the suite counts: a test has passed only if those that it depends on have. */
function passes(test: Test | undefined, tests: Test[], results: Results): boolean {
  const named = (id: string): Test | undefined => tests.find((each) => each.id === id);
  return (
    results[test?.id ?? ''] === true &&
    (test?.depends_on ?? []).every((id) => passes(named(id), tests, results))
  );
}

export const cacheTests: Part = {
  title: "the proxy, under http-tests/cache-tests' required tests",
  rounds: 1,
  obstacle: () =>
    process.env.HOPCACHE_NETWORK === 'private'
      ? undefined
      : "The suite's server listens on every interface.",
  async measure(stage) {
    const port = String(await freePort());
    const pidfile = join(await stage.folderOf(), 'pid');
    const env = {
      ...process.env,
      npm_config_protocol: 'http',
      npm_config_port: port,
      npm_config_pidfile: pidfile,
    };
    const origin = spawn(process.execPath, ['server/server.mjs'], {
      cwd: SUITE,
      env,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    let ours: Results;
    try {
      await once(origin.stdout.resume(), 'data');
      const proxy = await stage.start('serve', `http://127.0.0.1:${port}`);
      const asked = { ...env, npm_config_base: proxy.url.origin, npm_package_config_id: '' };
      ours = JSON.parse(
        (await promisify(execFile)(process.execPath, ['cli.mjs'], { cwd: SUITE, env: asked }))
          .stdout,
      );
    } finally {
      origin.kill();
    }

    const groups: { tests: Test[] }[] = (await import(join(SUITE, 'tests/index.mjs'))).default;
    const tests = groups.flatMap((group) => group.tests).filter((test) => !test.browser_only);
    const ofKind = (kind: string): Test[] =>
      tests.filter((test) => (test.kind ?? 'required') === kind);
    const score = (kind: string, results: Results): number =>
      ofKind(kind).filter((test) => passes(test, tests, results)).length;
    for (const test of ofKind('required')) {
      if (!passes(test, tests, ours))
        console.error(`  not passed: ${test.id}: ${String(ours[test.id])}`);
    }
    const [best = { name: '', value: NaN }] = PROXIES.map((name) => ({
      name,
      value: score(
        'required',
        JSON.parse(readFileSync(join(SUITE, `results/${name}.json`), 'utf8')),
      ),
    })).sort((a, b) => b.value - a.value);
    return {
      basis: [
        { name: 'required', value: ofKind('required').length, unit: 'tests' },
        {
          name: `passed by ${best.name}, the best in the suite's own results`,
          value: best.value,
          unit: 'tests',
        },
        {
          name: `passed of ${ofKind('optimal').length} optional ones`,
          value: score('optimal', ours),
          unit: 'tests',
        },
      ],
      figures: [
        {
          name: 'passed',
          value: score('required', ours),
          unit: 'tests',
          target: { atLeast: best.value + 1 },
        },
      ],
    };
  },
};
