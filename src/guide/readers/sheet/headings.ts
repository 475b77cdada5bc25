import { LRUCache } from 'lru-cache';
import { fold } from '../text.ts';

/** Headings with no spaces or punctuation. The earlier in a list is preferred. */
const HEADINGS = {
  id: 'id guid uid uuid code key eventkey',
  title: `title titel titre título titolo títol tytuł název názov naslov tittel otsikko cím titlu başlık
    τίτλος название заголовок назва subject betreff objet asunto oggetto onderwerp session talk event
    presentation name activity activité actividad atividade attività activiteit activitat aktivitet
    veranstaltung vortrag programmpunkt sesión sessão sessione sessie sessió ohjelma tapahtuma wydarzenie
    přednáška prednáška dogodek előadás esemény eveniment etkinlik oturum εκδήλωση доклад мероприятие
    доповідь подія summary topic thema tema temat aihe konu θέμα тема what item agendaitem programme
    program programa programm programma agenda act band film workshop`,
  subtitle: 'subtitle untertitel soustitre subtítulo sottotitolo',
  date: `startdate datestart date datum fecha data dato päivämäärä pvm tarih ημερομηνία дата beginntam
    startdatum datededébut fechadeinicio begindatum day tag jour día giorno dag päivä dzień den deň dan nap
    zi ziua gün ημέρα день weekday`,
  start: `starttime timestart start startsat starts startat startdatetime scheduledat begin begins begintime
    beginn beginntum startzeit anfang début heurededébut heuredébut inicio horadeinicio horainicio comienzo
    inizio orainizio inici begintijd starttijd aanvang starttid alkaa alku alkamisaika początek rozpoczęcie
    začátek začiatok začetek kezdés kezdet început başlangıç έναρξη начало початок time times timeslot
    datetime dateandtime uhrzeit zeit heure horaire hora horario horari ora orario tijd tid klockan klokken
    aika kello klo godzina czas čas ura idő időpont saat ώρα время час from von od when wann slot`,
  endDate: 'enddate dateend endetam enddatum datedefin fechadefin einddatum',
  end: `endtime timeend end endsat ends endat enddatetime finish finishtime stop ende endetum endzeit fin
    heuredefin heurefin horadefin horafin fim término fine orafine fi eindtijd einde slut sluttid slutt
    päättyy loppu koniec zakończenie konec vége befejezés sfârșit bitiş λήξη конец окончание кінець
    закінчення until to bis do`,
  duration: `duration scheduledduration length minutes mins dauer durée duración duração durata durada duur
    längd varighed varighet kesto czastrwania délka dĺžka trajanje időtartam süre διάρκεια длительность
    продолжительность тривалість`,
  room: `room roomname location loc microlocation venue stage hall place where raum saal ort bühne salle
    lieu scène emplacement sala lugar ubicación escenario local palco aula luogo lloc espai zaal locatie
    ruimte podium rum rom lokal lokale sal sted plats scen scene sali huone paikka tila miejsce místnost místo
    miestnosť miesto dvorana prostor terem helyszín loc locație salon yer mekan αίθουσα χώρος зал аудитория
    место зала місце rooms`,
  speakers: `speakers speaker speakernames speakername presenters presenter presentedby persons people who
    authors author hosts host artist artists performer performers facilitator instructor participants
    panelists referent referenten referentin referentinnen sprecher vortragende künstler intervenant
    intervenants orateur artiste ponente ponentes artista palestrante orador oradores relatore relatori
    ponent ponents spreker sprekers talare föreläsare taler oplægsholder foredragsholder puhuja puhujat
    esiintyjä prelegent prelegenci prowadzący řečník přednášející rečník predavatelj előadó vorbitor
    konuşmacı ομιλητής ομιλητές докладчик спикер доповідач спікер owner`,
  firstName: 'firstname',
  lastName: 'lastname',
  tagline: 'tagline affiliation organisation organization company jobtitle',
  biography: 'bio biography speakerbio',
  track: `track tracks assignedtrack category categories kategorie kategorien catégorie categoria kategori
    kategoria kategorija κατηγορία категория категорія theme stream strand spår spor ścieżka sekce секция
    секція topic`,
  kind: 'type format kind subtype typ tipo tipus tyyppi tip tür τύπος тип формат',
  language: `language lang sprache langue idioma lingua llengua taal språk sprog kieli język jazyk jezik
    nyelv limba dil γλώσσα язык мова`,
  abstract: 'abstract shortabstract summary zusammenfassung résumé resumen resumo',
  description: `description desc longabstract details beschreibung descripción descrição descrizione
    descripció beschrijving omschrijving beskrivning beskrivelse kuvaus opis popis leírás descriere açıklama
    περιγραφή описание опис`,
  url: 'url link website',
  status: `status state statut estado stato estat stav állapot stare durum κατάσταση статус visibility
    sichtbarkeit privacy sensitivity access`,
  cancelled: 'cancelled canceled abgesagt annulé',
  published: 'published publish active public visible öffentlich veröffentlicht publié publicado',
  private: 'private privat privé privado privato hidden draft internal intern unpublished deleted',
  allDay: 'allday alldayevent ganztägigesereignis ganztägig journéeentière',
  timeZone: 'timezone tz zeitzone',
};

export type Field = keyof typeof HEADINGS;

export const FIELDS = new Map(
  Object.entries(HEADINGS).map(([field, names]) => [field as Field, fold(names).split(' ')]),
);

/** The forms in which a heading may be listed above. */
export function keysOf(heading: string): string[] {
  const key = fold(heading.slice(0, 80))
    .replace(/[([].*?[)\]]/g, '')
    .replace(/[^\p{L}\d]/gu, '');
  const bare = key.replace(
    /^(?:session|event|talk|proposal|presentation|submission|is)|(?:utc|local)$/g,
    '',
  );
  return [key, bare];
}

/** A list of records asks of the same few names again and again. */
const fieldsByHeading = new LRUCache<string, Field[]>({
  max: 1000,
  memoMethod: (heading) =>
    [...FIELDS].flatMap(([field, names]) =>
      keysOf(heading).some((key) => names.includes(key)) ? field : [],
    ),
});

export const isHeadingOf = (field: Field, heading: string): boolean =>
  fieldsByHeading.memo(heading).includes(field);

export const looksLikeRoom = (heading: string): boolean =>
  /room|hall|stage|track|auditori|theat|studio|tent\b|\blab\b|raum|saal|buhne|salle|amphi|sala|aula|zaal|\bsal[io]?n?\b|terem|dvorana|αιθουσα|зал/.test(
    fold(heading),
  );
