import { expect } from '../src/testing/index.ts';
import { card, expectSound, PHONE, test } from './fixtures/guide.ts';

const button = (within, name) => within.getByRole('button', { name, exact: true });

async function deskOn(site, name) {
  const phone = await site.visitor(name, { path: '/#/staff', context: PHONE });
  const { key } = await phone.page.evaluate(() => window.hopcache.staff());
  await phone.page.evaluate(
    (code) => window.hopcache.enrol(code),
    await site.delegate(key, { name }),
  );
  await expect(phone.page.getByText(`Publishing as ${name}`)).toBeVisible();
  return phone;
}

async function pick(page, title) {
  await button(page, 'Change a session').click();
  await page.getByLabel('Find the session').fill(title);
  await page.getByRole('button', { name: title }).click();
}

test('two staff phones change one session, and neither undoes the other @long', async ({
  serve,
  write,
}) => {
  const site = await serve(await write());
  const [{ page: ada }, { page: bo }] = [await deskOn(site, 'Ada'), await deskOn(site, 'Bo')];
  const { page } = await site.visitor('visitor', { path: '/#/programme', context: PHONE });
  const mud = card(page, 'Mud');

  await test.step('one tap marks a session full, and another takes that off', async () => {
    await button(ada, 'Change a session').click();
    await ada.getByLabel('Find the session').fill('Mud');
    await button(ada, 'Full').click();
    await expect(mud.getByText('Full')).toBeVisible();
    await expect(ada.locator('.staff-outcome')).toHaveText('Published.');
    await expect(page.locator('.toast'), 'it is not saved there').toHaveCount(0);
    await expectSound(ada);
    await button(ada, 'Delayed').press('Enter');
    await expect(mud.getByText('Delayed')).toBeVisible();
    await expect(button(ada, 'Delayed')).toHaveAttribute('aria-pressed', 'true');
    await button(ada, 'Full').press('Enter');
    await expect(mud.getByText('Full')).toBeHidden();
    await expect(button(ada, 'Full')).toHaveAttribute('aria-pressed', 'false');
  });

  await test.step('a note in a form that was open keeps the room that a colleague gave', async () => {
    await pick(ada, 'Mud');
    await ada.getByLabel('Note for visitors').fill('Bring boots');
    await pick(bo, 'Mud');
    await bo.getByRole('combobox', { name: 'Room' }).fill('Hall B');
    await bo.getByLabel('Cancel this session').check();
    await button(bo, 'Publish').click();
    await expect(ada.getByRole('combobox', { name: 'Room' })).toHaveValue('Hall B');
    await expect(mud).toContainText('Cancelled');
  });

  await test.step('what a colleague cancelled is on again', async () => {
    await ada.getByLabel('Cancel this session').uncheck();
    await button(ada, 'Save changes').click();
    await expect(mud).toContainText(/Hall B.*Bring boots/s);
    await expect(mud).not.toContainText('Cancelled');
    await expect(page.locator('.toast')).toContainText('is on again');
    await expect(page.locator('.toast')).not.toContainText('has moved');
  });

  await test.step('a wrong year gets a question', async () => {
    await pick(bo, 'Boats');
    const start = await bo.getByLabel('Starts').inputValue();
    await bo.getByLabel('Starts').fill(start.replace(/^\d+/, (year) => Number(year) + 4));
    await button(bo, 'Publish').dblclick();
    await expect(bo.getByRole('main').getByRole('alert')).toContainText('is outside the event');
    await expect(bo.getByRole('article')).toHaveCount(1);
    await button(bo, 'Yes, publish it').click();
    await expect(bo.getByRole('article')).toHaveCount(2);
  });
});

test('a desk keeps every draft, and says what has not left it @long', async ({ serve, write }) => {
  const site = await serve(await write());
  const phone = await deskOn(site, 'Ada');
  const { page } = phone;
  const text = page.getByLabel('Announcement', { exact: true });
  const outcome = page.locator('.staff-outcome');
  const post = (words) => page.getByRole('article').filter({ hasText: words });
  for (const words of ['Tea', 'Cake']) {
    await text.fill(words);
    await button(page, 'Publish').click();
    await expect(outcome).toHaveText('Published.');
    await expect(text).toHaveValue('');
  }

  await test.step('a second Edit and a new tab lose nothing, and the limit is in characters', async () => {
    await button(post('Tea'), 'Edit').click();
    await text.fill('茶'.repeat(670));
    await expect(page.getByText('7 characters too long')).toBeVisible();
    await button(post('Cake'), 'Edit').click();
    await expect(text).toHaveValue('Cake');
    await page.evaluate(() => sessionStorage.clear());
    await phone.reload();
    await button(page, 'Discard').click();
    await expect(post('Tea')).toContainText('Draft');
    await button(post('Tea'), 'Edit').click();
    await expect(text).toHaveValue('茶'.repeat(670));
  });

  await site.kill();
  await button(post('Cake'), 'Retract').click();
  await button(page, 'Retract for everyone').click();
  await expect(outcome).toContainText('Not sent yet, so visitors still see that post');
  await pick(page, 'Mud');
  await page.getByLabel('Cancel this session').check();
  await button(page, 'Publish').click();
  await expect(outcome).toContainText('Not sent yet. Keep the guide open');
  await expect(outcome).toBeInViewport({ ratio: 1 });
  await expect(page.getByText('1 retraction is not sent yet')).toBeInViewport();
  await expectSound(page);

  await site.restart();
  await expect(outcome).toHaveText('Published.', { timeout: 45_000 });
  await expect(page.getByText('retraction is not sent')).toBeHidden();
});
