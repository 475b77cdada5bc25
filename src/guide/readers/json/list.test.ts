import { expect, test } from 'vitest';
import { readSchedule } from '../index.ts';

const read = (source) => readSchedule(Buffer.from(source), { name: 'plan', timeZone: 'UTC' });
const json = (value) => JSON.stringify(value, null, 1);
const [start, end] = ['2026-07-14T09:30:00Z', '2026-07-14T10:15:00Z'];
const kon = {
  id: '1',
  title: 'Kelp',
  date: '2026-07-14',
  time: '09:30',
  mins: '45',
  loc: ['Hall'],
  tags: ['Track:Sea'],
  people: [{ id: '7' }],
};
const people = [{ id: '7', name: ['Ada', 'Ek'], bio: 'Dives.', prog: ['1'] }];

test.each(
  Object.entries({
    'a plain list': json([
      { name: 'Kelp', start, end, where: 'Hall', speaker: 'Ada Ek', track: 'Sea' },
    ]),
    'a fence and a comment': `\`\`\`json\n// The plan\n${json([{ name: 'Kelp', start, end, room: 'Hall', who: 'Ada Ek', track: 'Sea' }])}\n\`\`\`\n`,
    'Unix times': json({
      data: [
        {
          title: 'Kelp',
          start: Date.parse(start) / 1000,
          end: Date.parse(end),
          room: 'Hall',
          speakers: ['Ada Ek'],
          track: 'Sea',
        },
      ],
    }),
    KonOpas: `// Made by hand\nvar program = ${json([kon])};\nvar people = [{id: '7', name: ['Ada', 'Ek'],},];`,
    ConClár: `${json([{ ...kon, date: undefined, time: undefined, datetime: start, tags: [{ category: 'Track', label: 'Sea' }] }])}\n${json(people)}`,
    'ConClár as one object': json({ schedule: [kon], people }),
    'Open Event': json([
      {
        id: 1,
        title: 'Kelp',
        starts_at: start,
        ends_at: end,
        state: 'accepted',
        microlocation: { id: 2, name: 'Hall' },
        track: { name: 'Sea' },
        speakers: [{ name: 'Ada Ek' }],
      },
    ]),
    "Open Event's API": json({
      data: [
        {
          id: '1',
          type: 'session',
          attributes: { title: 'Kelp', 'starts-at': start, 'ends-at': end },
          relationships: {
            microlocation: { data: { id: '2' } },
            track: { data: { id: '2' } },
            speakers: { data: [{ id: '2' }] },
          },
        },
      ],
      included: Object.entries({ microlocation: 'Hall', track: 'Sea', speaker: 'Ada Ek' }).map(
        ([type, name]) => ({ type, id: '2', attributes: { name } }),
      ),
    }),
    'ids of rooms and speakers': json({
      talks: [{ title: 'Kelp', start, end, room_id: 2, speakerIds: [2], track: 'Sea' }],
      rooms: [{ id: 2, name: 'Hall' }],
      speakers: [{ id: 2, name: 'Ada Ek' }],
    }),
    'rows of cells': json({
      values: [
        ['Start', 'End', 'Title', 'Room', 'Who', 'Track'],
        [start, end, 'Kelp', 'Hall', 'Ada Ek', 'Sea'],
      ],
    }),
    YAML: '# The plan\n- title: Kelp\n  date: 2026-07-14\n  time: 9.30\n  duration: 45\n  room: Hall\n  track: Sea\n  speakers: [Ada Ek]\n',
    'YAML by day and room':
      '---\ntitle: Fair\ndays:\n- date: 2026-07-14\n  title: First day\n  rooms:\n  - name: Hall\n    talks:\n    - {title: Kelp, time: 09:30-10:15, track: Sea, speaker: Ada Ek}\n',
    'YAML with dates for keys':
      '2026-07-14:\n  - time: 09:30-10:15\n    track: Sea\n    sessions:\n      - title: Kelp\n        room: Hall\n        speaker: Ada Ek\n',
  }),
)('%s is read', (_, source) => {
  expect(read(source).schedule).toMatchObject({
    sessions: [{ title: 'Kelp', start, end, room: 'Hall', track: 'Sea' }],
    speakers: [{ name: 'Ada Ek' }],
  });
});

test('an entry leans on no other, and one that is left out is named', () => {
  const { schedule, notes, details } = read(
    json({
      program: [
        kon,
        { title: 'Eels', loc: ['Loft'] },
        { ...kon, id: '3', title: 'Crew', status: 'draft' },
      ],
      people,
    }),
  );
  expect(schedule.sessions).toHaveLength(1);
  expect(Object.values(details.speakers)).toEqual([{ text: 'Dives.' }]);
  expect(notes).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^Entry 2: "Eels" is left out/),
      expect.stringMatching(/^Entry 3: "Crew" is left out/),
    ]),
  );
});

test('JavaScript is never run, and YAML cannot swell', () => {
  expect(() => read('var program = [\n(globalThis.wasRun = true)];')).toThrow(
    /line 2: this JavaScript holds code/,
  );
  expect(globalThis.wasRun).toBeUndefined();
  const layers = [...'bcdefghij'].map(
    (name, at) => `${name}: &${name} [${`*${'abcdefghi'[at]},`.repeat(9)}]`,
  );
  expect(() => read(`a: &a\n  title: x\n${layers.join('\n')}`)).toThrow(/YAML cannot be read/);
});
