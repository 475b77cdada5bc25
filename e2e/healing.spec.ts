import { expect, test, type Visitor } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';

const PATIENCE = { timeout: 40_000, intervals: [200] };

/** Spare links are in no status, so this counts the browser's open channels. */
function countChannels() {
  const channels: RTCDataChannel[] = [];
  const { createDataChannel } = RTCPeerConnection.prototype;
  RTCPeerConnection.prototype.createDataChannel = function (...given) {
    channels.push(createDataChannel.apply(this, given));
    return channels.at(-1);
  };
  window.openChannels = () => channels.filter(({ readyState }) => readyState === 'open').length;
}

/** Like a phone that walks out of range: nothing more comes from it, not even a goodbye. */
function fallSilent() {
  RTCDataChannel.prototype.send = RTCDataChannel.prototype.close = () => {};
  RTCPeerConnection.prototype.close = () => {};
}

/** Each visitor's neighbours among these, counting only links that both ends have. */
async function linksAmong(visitors: Visitor[]) {
  const all = await Promise.all(visitors.map((visitor) => visitor.status()));
  const areLinked = (a: number, b: number) =>
    all[a].neighbours.includes(all[b].id) && all[b].neighbours.includes(all[a].id);
  return new Map(visitors.map((one, a) => [one, visitors.filter((_, b) => areLinked(a, b))]));
}

async function waitUntilOneMesh(visitors: Visitor[], leastNeighbours = 1) {
  const outsiders = async () => {
    const links = await linksAmong(visitors);
    const reached = new Set([visitors[0]]);
    for (const visitor of reached) for (const other of links.get(visitor)) reached.add(other);
    const isOut = (one: Visitor) => !reached.has(one) || links.get(one).length < leastNeighbours;
    return visitors.filter(isOut).map(({ name }) => name);
  };
  await expect.poll(outsiders, PATIENCE).toEqual([]);
}

async function pair(one: Visitor, other: Visitor) {
  const invite = await one.page.evaluate(() => window.hopcache.invite());
  const reply = await other.page.evaluate((code) => window.hopcache.join(code), invite);
  await one.page.evaluate((code) => window.hopcache.accept(code), reply);
}

test('twelve browsers become one mesh, and stay one when a third vanish @long', async ({
  serve,
}) => {
  test.slow();
  const site = await serve({ 'index.html': html('Home'), 'note.txt': 'Bring a cup.' });
  // Each group links up, and loses the server before the next one comes.
  const island = (names: string) =>
    test.step(`${names} form an island`, async () => {
      const open = (name: string) => site.visitor(name, { initScripts: [countChannels] });
      const visitors = await Promise.all([...names].map(open));
      await waitUntilOneMesh(visitors, visitors.length - 1);
      site.cut({ only: 'signaling', visitors });
      return visitors;
    });
  const [hall, cafe, garden] = [await island('abcd'), await island('efg'), await island('hijk')];
  const [newcomer] = await island('l');
  const everyone = [...hall, ...cafe, ...garden, newcomer];
  await site.kill();

  await test.step('two islands merge when two of their members pair', async () => {
    await pair(hall[0], cafe[0]);
    // Without the two, it is still one mesh.
    await waitUntilOneMesh([...hall.slice(1), ...cafe.slice(1)]);
  });

  await test.step('a newcomer paired with one phone finds more neighbours', async () => {
    await pair(newcomer, hall[1]);
    await waitUntilOneMesh([...hall, ...cafe, newcomer], 3);
  });

  await test.step('an island that is content merges when signalling returns', async () => {
    site.restore({ only: 'signaling', visitors: everyone });
    await site.restart();
    await waitUntilOneMesh(everyone, 3);
  });

  const fewestLinks = async () =>
    Math.min(...(await Promise.all(everyone.map(({ page }) => page.evaluate('openChannels()')))));
  await expect.poll(fewestLinks, PATIENCE).toBeGreaterThanOrEqual(5);
  // The cruellest third: first of all, the neighbours of whoever has fewest.
  const links = [...(await linksAmong(everyone))].sort(([, a], [, b]) => a.length - b.length);
  const [loneliest, itsNeighbours] = links[0];
  const others = everyone.filter((visitor) => visitor !== loneliest);
  const third = [...new Set([...itsNeighbours, ...others])].slice(0, 4);
  const left = everyone.filter((visitor) => !third.includes(visitor));
  const holder = left.find((visitor) => visitor !== loneliest);
  await holder.read('/note.txt');
  await site.kill();

  await test.step('a third fall silent, with no server', async () => {
    const startedAt = performance.now();
    const report = (type: string) => {
      const description = `${((performance.now() - startedAt) / 1000).toFixed(1)} s`;
      test.info().annotations.push({ type, description });
      console.log(`${type}: ${description}`);
    };
    await Promise.all(third.map(({ page }) => page.evaluate(fallSilent)));
    await waitUntilOneMesh(left);
    report(
      `one mesh after the loss of ${itsNeighbours.length > 4 ? 'some' : 'all'} of one's neighbours`,
    );
    await waitUntilOneMesh(left, 3);
    report('three neighbours each');
    const answer = await loneliest.fetch('/note.txt');
    expect(answer).toMatchObject({ text: 'Bring a cup.', detail: 'peer' });
  });

  await test.step('a quarter of the rest close their browsers', async () => {
    await Promise.all([...third, ...left.splice(0, 2)].map((visitor) => visitor.leave()));
    await waitUntilOneMesh(left, 3);
  });
});
