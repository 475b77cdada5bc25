import { fold } from './text.ts';

const words = (list: string): RegExp =>
  new RegExp(`(?:^|\\P{L})(?:${fold(list).replaceAll(' ', '|')})`, 'u');

/** The starts of words. */
const UNPUBLISHED =
  words(`priv(?:at|e|ad) confidential personal$ intern(?:al|o|e)?$ hidden secret$ unlisted unpublished
  not.(?:public|published|accepted) staff.only crew.only draft reject declin refus withdr delet removed
  ^submitted ^pending$ proposed nominated waitlist in.review under.review entwurf abgelehnt zurückgezogen vertraulich
  brouillon rejet retir borrador rechaz rascunho rejeit bozza rifiut ritir esborrany rebutj concept$
  afgewezen ingetrokken utkast udkast kladde avslag avvis afvis luonnos hylätty yksityi szkic odrzuc wycof
  prywat koncept zamítn zamietn soukrom súkrom osnutek zavrnj zaseb piszkozat elutasít ciornă respins taslak
  reddedil özel πρόχειρ απορρίφ ιδιωτικ черновик отклон отозва приват чернетка відхилен`);
const CANCELLED =
  words(`cancel abgesagt annul anul geannuleerd afgelast inställ aflyst avlyst peru(?:ttu|utettu)
  odwoła zrušen odpoved elmarad iptal ακυρ отмен скасован`);
const HELD =
  words(`confirm accept publi schedul approv final active ok$ yes$ normal busy open live done bestätigt
  angenommen öffentlich aceptad aceit accett conferm bevestigd`);

/** What a session's status, or its visibility, means for the guide. */
export function statusOf(text: string): 'unpublished' | 'cancelled' | 'held' | 'unknown' {
  const status = fold(text.slice(0, 200));
  if (UNPUBLISHED.test(status)) return 'unpublished';
  if (CANCELLED.test(status)) return 'cancelled';
  return !status || HELD.test(status) ? 'held' : 'unknown';
}
