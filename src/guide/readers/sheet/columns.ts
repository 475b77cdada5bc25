import { quote, type Report } from '../report.ts';
import { fold } from '../text.ts';

/** Headings, without case, accents, spaces or punctuation. The earlier in a list is preferred. */
const HEADINGS = {
  id: 'id guid uid uuid code key eventkey',
  title:
    'title titel titre titulo titolo tytul nazev subject betreff objet asunto oggetto onderwerp session talk event presentation name activity activite actividad veranstaltung vortrag programmpunkt summary topic thema tema what item agendaitem programme program agenda',
  subtitle: 'subtitle untertitel soustitre subtitulo sottotitolo',
  date: 'startdate datestart date datum fecha data dato beginntam startdatum datededebut fechadeinicio begindatum day tag jour dia giorno dag weekday',
  start:
    'starttime timestart start startsat starts startat startdatetime scheduledat begin begins begintime beginn beginntum startzeit anfang debut heurededebut heuredebut inicio horadeinicio horainicio comienzo inizio orainizio begintijd starttijd aanvang time times timeslot datetime dateandtime uhrzeit zeit heure horaire hora horario ora orario tijd tid godzina cas from von when slot',
  endDate: 'enddate dateend endetam enddatum datedefin fechadefin einddatum',
  end: 'endtime timeend end endsat ends endat enddatetime finish finishtime stop ende endetum endzeit fin heuredefin heurefin horadefin horafin fim fine orafine eindtijd einde slut koniec until to bis',
  duration:
    'duration scheduledduration length minutes mins dauer duree duracion duracao durata duur',
  room: 'room roomname location venue stage hall place where raum saal ort buhne salle lieu emplacement sala lugar ubicacion local aula luogo zaal locatie ruimte rum lokal',
  speakers:
    'speakers speaker speakernames speakername presenters presenter presentedby persons people who authors author hosts host artist artists performer facilitator instructor referent referenten referentin referentinnen sprecher vortragende intervenant intervenants orateur ponente ponentes palestrante relatore relatori spreker sprekers owner',
  firstName: 'firstname',
  lastName: 'lastname',
  tagline: 'tagline affiliation organisation organization company',
  biography: 'bio biography speakerbio',
  track:
    'track tracks assignedtrack category categories kategorie kategorien categorie categoria theme stream strand topic',
  kind: 'type format kind subtype typ tipo',
  language: 'language lang sprache langue idioma lingua taal',
  abstract: 'abstract summary zusammenfassung resume resumen',
  description:
    'description details beschreibung descripcion descricao descrizione beschrijving omschrijving opis',
  url: 'url link website',
  status: 'status state',
  cancelled: 'cancelled canceled abgesagt annule',
  published: 'published active',
  private: 'private privat',
  allDay: 'allday alldayevent ganztagigesereignis ganztagig journeeentiere',
  timeZone: 'timezone tz zeitzone',
};

export type Field = keyof typeof HEADINGS;
export type Columns = Partial<Record<Field, number>>;

const FIELDS = Object.entries(HEADINGS).map(
  ([field, names]) => [field as Field, names.split(' ')] as const,
);

function keysOf(heading: string): string[] {
  const key = fold(heading.slice(0, 80))
    .replace(/[([].*?[)\]]/g, '')
    .replace(/[^\p{L}\d]/gu, '');
  return [
    key,
    key.replace(/^(?:session|event|talk|proposal|presentation|submission)|(?:utc|local)$/g, ''),
  ];
}

/** Which column holds each field, if these cells are the headings. */
export function columnsIn(cells: string[], report: Report): Columns {
  const columns: Columns = {};
  const taken = new Set<number>();
  const take = (field: Field, index: number): void => {
    if (index < 0) return;
    columns[field] = index;
    taken.add(index);
  };
  const chosen = report.options.columns ?? {};
  for (const [field, heading] of Object.entries(chosen)) {
    if (!Object.hasOwn(HEADINGS, field)) {
      report.refuseOption(
        `--column knows no field ${quote(field)}. It knows ${Object.keys(HEADINGS).join(', ')}.`,
      );
    }
    if (heading)
      take(
        field as Field,
        cells.findIndex((cell) => fold(cell) === fold(heading)),
      );
  }
  const keys = cells.map(keysOf);
  const present = new Set(keys.flat());
  for (const [field, names] of FIELDS) {
    if (field in chosen) continue;
    for (const name of names.filter((each) => present.has(each))) {
      if (field in columns) break;
      take(
        field,
        keys.findIndex((each, index) => !taken.has(index) && each.includes(name)),
      );
    }
  }
  return columns;
}

export const looksLikeRoom = (heading: string): boolean =>
  /room|hall|stage|track|auditori|theat|studio|tent\b|\blab\b|raum|saal|buhne|salle|amphi|sala|aula|zaal/.test(
    fold(heading),
  );
