"""The words in dates and times, by language. Capitals and accents do not count."""

import unicodedata
from functools import cache

_MONTHS = {
    "English": "january february march april may june july august september october november "
    "december",
    "German": "januar/jänner februar/feber märz/mrz/maerz april mai juni juli august september "
    "oktober november dezember",
    "French": "janvier février mars avril mai juin juillet août septembre octobre novembre "
    "décembre",
    "Spanish": "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre "
    "noviembre diciembre",
    "Italian": "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre "
    "novembre dicembre",
    "Portuguese": "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro "
    "dezembro",
    "Romanian": "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie "
    "noiembrie decembrie",
    "Dutch": "januari februari maart/mrt april mei juni juli augustus september oktober november "
    "december",
    "Scandinavian": "januari februari mars/marts april maj/mai juni juli augusti/ágúst september "
    "oktober november december/desember",
    "Finnish": "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta "
    "elokuuta syyskuuta lokakuuta marraskuuta joulukuuta",
    "Polish": "styczeń/stycznia luty/lutego marzec/marca kwiecień/kwietnia maja czerwiec/czerwca "
    "lipiec/lipca sierpień/sierpnia wrzesień/września października listopada grudzień/grudnia",
    "Czech": "leden/ledna února březen/března duben/dubna květen/května červen/června/čvn "
    "červenec/července/čvc srpen/srpna září říjen/října listopadu prosinec/prosince",
    "Slovak": "januára februára marec/marca apríla mája júna júla augusta septembra/september "
    "októbra/október novembra/november decembra/december",
    "Croatian": "siječanj/siječnja veljača/veljače ožujak/ožujka travanj/travnja svibanj/svibnja "
    "lipanj/lipnja srpanj/srpnja kolovoza rujan/rujna listopada studeni/studenoga "
    "prosinac/prosinca",
    "Hungarian": "január február március április május június július augusztus szeptember október "
    "november december",
    "Russian": "январь/января февраль/февраля марта апрель/апреля май/мая июнь/июня июль/июля "
    "августа сентябрь/сентября октябрь/октября ноябрь/ноября декабрь/декабря",
    "Ukrainian": "січень/січня лютий/лютого березень/березня квітень/квітня травень/травня "
    "червень/червня липень/липня серпень/серпня вересень/вересня жовтень/жовтня листопада "
    "грудень/грудня",
    "Turkish": "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "Greek": "ιανουάριος/ιανουαρίου φεβρουάριος/φεβρουαρίου μάρτιος/μαρτίου απρίλιος/απριλίου "
    "μάιος/μαΐου ιούνιος/ιουνίου ιούλιος/ιουλίου αύγουστος/αυγούστου σεπτέμβριος/σεπτεμβρίου "
    "οκτώβριος/οκτωβρίου νοέμβριος/νοεμβρίου δεκέμβριος/δεκεμβρίου",
    "Roman numerals": "i ii iii iv v vi vii viii ix x xi xii",
}
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "lundi mardi mercredi jeudi vendredi samedi dimanche "
    "lunes martes miércoles jueves viernes sábado domingo "
    "lunedì martedì mercoledì giovedì venerdì sabato domenica segunda terça quarta quinta sexta "
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag "
    "måndag tisdag tirsdag onsdag torsdag fredag lördag lørdag söndag søndag "
    "maanantaina tiistaina keskiviikkona torstaina perjantaina lauantaina sunnuntaina "
    "poniedziałek wtorek środa czwartek piątek pt sobota niedziela "
    "pondělí úterý středa čtvrtek pátek neděle "
    "понедельник вторник среда четверг пятница суббота воскресенье пн чт пт сб вс "
    "pazartesi salı çarşamba perşembe cumartesi pzt cmt "
    "δευτέρα τρίτη τετάρτη πέμπτη παρασκευή σάββατο κυριακή"
)
MORNING = (
    r"a\.? ?m|vorm|f\.?m|f\.?h|ap|dop|de|дп|oo|π\.? ?μ|da manha|ص|上午|早上|凌晨|清晨|午前|오전"
)
AFTERNOON = (
    r"p\.? ?m|nachm|e\.?m|e\.?h|ip|odp|du|пп|os|μ\.? ?μ|da tarde|م|下午|中午|傍晚|晚上|午後|오후"
)
"""Both are patterns for folded text."""


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        letter = chr(code)
        if not "가" <= letter <= "힣":  # a Korean syllable would fall into its letters
            letter = unicodedata.normalize("NFKD", letter)[0].lower()
        # A digit such as ² must not pass for one of the digits that are counted.
        return self.setdefault(code, "?" if letter.isdigit() else letter)


_FOLDING = _Folding(str.maketrans(dict(zip("0123456789ıς", "0000000000iσ", strict=True))))


def folded(text: str) -> str:
    """Of the same length, with no capitals or accents, and with 0 for every digit."""
    return text.translate(_FOLDING)


@cache
def months() -> dict[str, dict[str, int]]:
    """For each folded name or short name, its month in each language that has it."""
    found: dict[str, dict[str, int]] = {}
    for language, names in _MONTHS.items():
        whole = {
            name: month
            for month, forms in enumerate(folded(names).split(), 1)
            for name in forms.split("/")
        }
        short: dict[str, set[int]] = {}
        for name, month in whole.items():
            for end in range(3, len(name)):
                short.setdefault(name[:end], set()).add(month)
        for word, month in ({w: min(m) for w, m in short.items() if len(m) == 1} | whole).items():
            found.setdefault(word, {})[language] = month
    del found["mar"]["Finnish"]  # Finnish shortens November to "marras", and never further
    return found


@cache
def weekdays() -> frozenset[str]:
    """Folded names, and their beginnings."""
    names = folded(_WEEKDAYS).split()
    return frozenset(name[:end] for name in names for end in range(2, len(name) + 1))
