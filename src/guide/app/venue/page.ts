import { href } from '../model/route.ts';
import { prose } from '../parts/prose.ts';
import type { Screen } from '../screen.ts';
import { guide } from '../state.ts';

const screen: Screen = ({ id }) => {
  const page = guide.venue.value?.pages.find((page) => page.id === id);
  return (
    page && {
      title: page.title,
      parent: href('more'),
      body: prose(page.html),
    }
  );
};

export default screen;
