import { translator } from '../words.ts';

export const t = translator({
  'map.title': 'Map',
  'map.maps': 'Maps',
  'map.none': 'This guide has no map',
  'map.keys': 'Arrow keys move the map. Plus and minus zoom, and 0 shows all of it.',
  'map.zoomIn': 'Zoom in',
  'map.zoomOut': 'Zoom out',
  'map.fit': 'Show the whole map',
  'map.places': 'Places',
  'map.close': 'Close {place}',
  'map.now': 'Now',
  'map.next': 'Next',
  'map.over': 'Nothing more is on here.',
  'map.all': 'All sessions here',
  'map.unmarked': 'This place is not marked on the map.',
  'map.noImage': 'This map has not reached this phone yet.',
  'map.retry': 'Try again',

  'share.guide': 'Share this guide',
  'share.session': 'Share this session',
  'share.qr': 'QR code for {name}',
  'share.hint': 'Point a phone’s camera at the code.',
  'share.firstVisit':
    'A phone needs to reach the website once. After that, the guide works offline.',
  'share.local': 'This address works only on this device.',
  'share.copy': 'Copy link',
  'share.send': 'Share…',
  'share.notSent': 'That could not be shared. Copy the link instead.',
  'share.whole': 'Share the whole guide',
  'copy.done': 'Copied',
  'copy.refused': 'Selected: copy it by hand',
});
