import { unzipSync, zipSync } from 'fflate';
import { writeOds } from 'hucre/ods';
import { writeXlsx } from 'hucre/xlsx';
import { expect, test } from 'vitest';
import { readAnySchedule } from '../index.ts';

const read = (bytes) => readAnySchedule(bytes, { name: 'plan', timeZone: 'UTC' });
const listed = ({ schedule }) =>
  schedule.sessions.map(
    ({ start, end, room, title }) => `${start.slice(8, 16)}-${end.slice(11, 16)} ${room} ${title}`,
  );
const merge = (startRow, startCol, endRow, endCol) => ({ startRow, startCol, endRow, endCol });

const sheets = [
  {
    name: '14 July 2026',
    rows: [
      ['Time', 'Hall A', 'Hall B'],
      ['09:00', 'Kelp', 'Tides'],
      ['10:00', null, 'Eels'],
      ['11:00', 'Lunch', null],
    ],
    merges: [merge(1, 1, 2, 1), merge(3, 1, 3, 2)],
  },
  {
    name: 'Later',
    rows: [
      ['Date', 'Start', 'End', 'Room', 'Title'],
      [new Date('2026-07-15'), 0.375, '10:00', 'Loft', 'Ropes'],
      [null, '10:00', '11:00', null, 'Knots'],
      [null, 'TBA', null, null, 'Guest'],
    ],
    merges: [merge(1, 0, 3, 0), merge(1, 3, 3, 3)],
  },
  {
    name: 'Drafts',
    rows: [
      ['Start', 'Title'],
      ['2026-07-14 09:00', 'Crew'],
    ],
  },
  { name: 'Notes', rows: [['Buy tea']] },
];

test.each([writeXlsx, writeOds])(
  'merged cells and a sheet for each day are read (%#)',
  async (write) => {
    const reading = await read(await write({ sheets }));
    expect(listed(reading)).toEqual([
      '14T09:00-11:00 Hall A Kelp',
      '14T09:00-10:00 Hall B Tides',
      '14T10:00-11:00 Hall B Eels',
      '14T11:00-12:00 null Lunch',
      '15T09:00-10:00 Loft Ropes',
      '15T10:00-11:00 Loft Knots',
    ]);
    expect(reading.notes.join('\n')).toMatch(
      /Sheet "Later", row 4: "Guest" is left out.*"Drafts" is left out.*"Notes" is left out/s,
    );
  },
);

async function odsWith(edit) {
  const parts = unzipSync(await writeOds({ sheets: sheets.slice(0, 1) }));
  return zipSync({
    ...parts,
    'content.xml': Buffer.from(edit(Buffer.from(parts['content.xml']).toString())),
  });
}
const filler = (cell) => (xml) =>
  xml.replace(
    '</table:table>',
    `<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16384" ${cell}/></table:table-row>$&`,
  );

test('grouped rows, and a style to the edge of the sheet, change nothing', async () => {
  const grouped = (xml) =>
    xml.replace(
      /<table:table-row[ >].*<\/table:table-row>/s,
      '<table:table-row-group>$&</table:table-row-group>',
    );
  for (const edit of [grouped, filler('table:style-name="ce1"')])
    expect(listed(await read(await odsWith(edit)))).toHaveLength(4);
});

test('a small file that would fill the memory is refused', async () => {
  await expect(
    read(await odsWith(filler('office:value-type="float" office:value="1"'))),
  ).rejects.toThrow(/5 million cells/);
  const bomb = Buffer.from(
    zipSync({ 'xl/workbook.xml': Buffer.from(Array.from({ length: 99_000 }, (_, n) => n).join()) }),
  );
  const declared = bomb.lastIndexOf('PK\x01\x02') + 24;
  bomb.writeUInt32LE(6e7, declared);
  await expect(read(bomb)).rejects.toThrow(/unpacks to over 50 MB/);
  bomb.writeUInt32LE(10, declared);
  await expect(read(bomb)).rejects.toThrow(/cannot be read|damaged/);
});

test('a refusal names what it sees', async () => {
  await expect(read(zipSync({ 'word/document.xml': Buffer.from('<a/>') }))).rejects.toThrow(
    /a Word document/,
  );
  await expect(read((await writeXlsx({ sheets })).subarray(0, 900))).rejects.toThrow(/cut off/);
});

test('a mark that is merged down holds for each of its rows', async () => {
  const rows = [
    ['Start', 'Title', 'Private'],
    ['2026-07-14 09:00', 'Crew', 'yes'],
    ['2026-07-14 10:00', 'Board', null],
    ['2026-07-14 11:00', 'Kelp', null],
  ];
  const { schedule } = await read(
    await writeXlsx({ sheets: [{ name: 'Plan', rows, merges: [merge(1, 2, 2, 2)] }] }),
  );
  expect(schedule.sessions.map(({ title }) => title)).toEqual(['Kelp']);
});
