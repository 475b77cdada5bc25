import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect } from '@playwright/test';
import { progress } from './run.js';

const PACKAGE = 'node_modules/hopcache';
const PATIENCE_MS = 30_000;

/** Those of the guide's writer, the report and Redis. Each is named for its module, with a hash. */
const HEAVY_CHUNKS = ['write', 'page', 'redis-bus'];
const HASH = '-12345678.js';

/** One for each bundled parser. The calendar names its zone as Windows does. */
const SCHEDULES = {
  'talks.csv': 'Title,Date,Start,End,Room\nKelp,2030-06-21,10:00,11:00,Hall\n',
  'talks.ics': [
    ...['BEGIN:VCALENDAR', 'BEGIN:VEVENT', 'UID:kelp', 'SUMMARY:Kelp', 'RRULE:FREQ=DAILY;COUNT=2'],
    'DTSTART;TZID=W. Europe Standard Time:20300621T100000',
    ...['DURATION:PT1H', 'END:VEVENT', 'END:VCALENDAR'],
  ].join('\r\n'),
  'talks.xml':
    '<schedule><day date="2030-06-21"><room name="Hall"><event id="1"><title>Kelp</title>' +
    '<start>10:00</start><duration>01:00</duration></event></room></day></schedule>',
};

const SCENARIO = {
  settings: { nodes: 6, width: 300, height: 300, duration: 200, documents: 10 },
  schemes: ['none', 'simple-search'],
  sweeps: { load: { vary: { interval: [10, 50] } } },
};

/** A user's folder, in which Hopcache is installed. */
class Project {
  #children = [];

  constructor(folder) {
    this.cwd = folder;
    this.cli = join(folder, PACKAGE, 'dist/node/cli.js');
  }

  read = (name, encoding = 'utf8') => fs.readFileSync(join(this.cwd, name), encoding);
  list = (name) => fs.readdirSync(join(this.cwd, name), { recursive: true });
  write = (name, text) => fs.writeFileSync(join(this.cwd, name), text);

  run(...args) {
    const options = { cwd: this.cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
    return execFileSync(process.execPath, [this.cli, ...args], options);
  }

  /** Resolves to the first line of its output that matches. It runs until `stop`. */
  async spawn(command, args, ready = /./) {
    const stdio = ['ignore', 'pipe', 'inherit'];
    const child = spawn(command, args, { cwd: this.cwd, stdio, timeout: 2 * PATIENCE_MS });
    this.#children.push(child);
    await once(child, 'spawn').catch(() => assert.fail(`Install ${command}, and try again.`));
    for await (const line of createInterface(child.stdout)) if (ready.test(line)) return line;
    assert.fail(`${command} ${args.join(' ')} ended before it was ready.`);
  }

  start = (...args) => this.spawn(process.execPath, [this.cli, ...args, '--port', '0']);

  stop() {
    for (const child of this.#children.splice(0)) child.kill();
  }
}

function guide(project) {
  const event = `${PACKAGE}/public`;
  project.run('guide', `${event}/schedule.json`, '--folder', event, '--out', 'guide');
  const files = project.list('guide');
  const { icons } = JSON.parse(project.read('guide/manifest.webmanifest'));
  const drawn = icons.filter(({ src }) => src.endsWith('.png'));
  assert.notEqual(drawn.length, 0, 'The guide has no icons.');
  for (const { src } of drawn) assert.match(project.read(`guide/${src}`, 'latin1'), /^\x89PNG/);
  assert.ok(
    files.some((name) => /island.*\.svg$/.test(name)),
    'The guide has no map.',
  );
  for (const [name, text] of Object.entries(SCHEDULES)) {
    project.write(name, text);
    const said = project.run('guide', name, '--out', `${name}.out`, '--time-zone', 'Europe/Berlin');
    assert.match(said, /\d session/);
  }
}

function sim(project) {
  project.write('hall.json', JSON.stringify(SCENARIO));
  project.run('sim', 'hall.json', '--sweep', 'load', '--threads', '2', '--report', 'report.html');
  assert.match(project.read('report.html'), /<svg[^]*<title>simple-search/);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

async function signal(project) {
  const port = await freePort();
  const args = ['--port', port, '--bind', '127.0.0.1', '--save', ''];
  await project.spawn('redis-server', args, /Ready to accept/);
  const instance = () => project.start('signal', '--redis', `redis://127.0.0.1:${port}`);
  const [url] = await Promise.all([instance(), instance()]);
  const health = new URL('/hopcache/health', url.replace(/^ws/, 'http'));
  await expect
    .poll(async () => (await fetch(health)).json(), { timeout: PATIENCE_MS })
    .toMatchObject({ redis: 'up', instances: 2 });
}

async function demo(project) {
  const url = await project.start('demo');
  assert.equal((await fetch(new URL('/lab/lab.js', url))).status, 200);
}

/** They must work with the other commands' chunks taken away. */
async function serveAndBuild(project) {
  const folder = join(project.cwd, PACKAGE, 'dist/node');
  const chunks = HEAVY_CHUNKS.map((stem) => {
    const name = fs.readdirSync(folder).find((each) => each.slice(0, -HASH.length) === stem);
    return join(folder, name ?? assert.fail(`There is no chunk called ${stem}.`));
  });
  for (const path of chunks) fs.renameSync(path, `${path}.away`);
  try {
    assert.match(
      project.run('build', 'guide', '--out', 'built', '--new-key'),
      /The site is in built/,
    );
    assert.equal((await fetch(await project.start('serve', 'guide'))).status, 200);
    project.run('staff', 'list');
  } finally {
    for (const path of chunks) fs.renameSync(`${path}.away`, path);
  }
}

function notices(project) {
  const text = project.read(`${PACKAGE}/dist/THIRD-PARTY-NOTICES.md`);
  for (const name of ['@redis/client', '@resvg/resvg-wasm', 'idb', 'lit', 'workbox-routing']) {
    assert.ok(text.includes(`\n## ${name} `), `The notices leave out ${name}.`);
  }
  assert.match(text.split('\n## @resvg/')[1].split('\n## ')[0], /Mozilla Public License/);
}

/** Runs the commands from a copy that has nothing beside it but its own dependencies. */
export async function checkCommands(folder) {
  const project = new Project(folder);
  for (const check of [guide, sim, signal, demo, serveAndBuild, notices]) {
    progress(`checking ${check.name}`);
    try {
      await check(project);
    } finally {
      project.stop();
    }
  }
}
