import { getHopcache } from 'hopcache';

document.querySelector('button').addEventListener('click', async () => {
  const menu = await (await fetch(`${import.meta.env.BASE_URL}menu.txt`)).text();
  // Undefined under `vite dev`.
  const status = await (await getHopcache())?.status();
  document.querySelector('p').textContent = `${menu} (${status?.neighbours.length ?? 0} nearby)`;
});
