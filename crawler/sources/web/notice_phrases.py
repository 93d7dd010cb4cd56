"""What notices say, in lower case. Each pattern matches a whole heading or sentence."""
# ruff: noqa: RUF001

from dataclasses import dataclass

from crawler.problems import Problem


@dataclass(frozen=True, slots=True)
class Notice:
    problem: Problem
    detail: str
    says: str  # a whole heading that needs no more proof
    hints: str = "(?!)"  # a whole heading that needs `proof` in the page's text
    proof: str = ""
    longest: int = 500  # characters of text, without links, menus and forms
    may_name_a_site: bool = True


_ERROR = r"(?:(?:http |server )?(?:error|erreur|fehler|errore|erro|ошибка) ?)?"
_NOT_FOUND = (
    r"(?:(?:the |this |that |your )?(?:requested )?(?:page|post|article|file|content|url|blog|site"
    r"|user|profile|entry|resource|document)(?: (?:that )?you(?:'re| are| were|'ve| have)?"
    r" (?:looking for|requested|asked for|wanted))? )(?:(?:was |is )?not found|not available"
    r"|(?:can't|cannot|can not|could not|couldn't) be found|(?:does not|doesn't|no longer) exists?"
    r"|(?:is )?(?:no longer available|missing)|(?:has been|was) (?:deleted|removed))"
    r"|we (?:can't|cannot|could not|couldn't) find (?:that|this|the) page.{0,30}|no such page"
    r"|(?:there(?:'s| is) (?:nothing|no page) (?:here|at this address))"
    r"|unable to find the page.{0,30}"
    r"|(?:die |diese )?(?:angeforderte |gesuchte )?seite (?:existiert nicht(?: mehr)?"
    r"|konnte (?:leider )?nicht gefunden werden)"
    r"|(?:la |cette )?page (?:demandée )?(?:n'existe (?:pas|plus)|est introuvable)"
    r"|(?:esta |la )?página no existe|no se (?:ha encontrado|encontró) la página"
    r"|strona nie (?:istnieje|została znaleziona)|stránka (?:nenalezena|nebyla nalezena)"
    r"|sivua ei l[öo]y(?:dy|tynyt)|siden (?:blev ikke fundet|ble ikke funnet|finnes ikke)"
    r"|az oldal nem található|pagina nu a fost găsită|halaman tidak ditemukan|không tìm thấy trang"
    r"|сторінку не знайдено|страница не существует|η σελίδα δεν βρέθηκε|الصفحة غير موجودة"
    r"|(?:[你您][访訪][问問]的)[页頁]面不存在"
    r"|seite (?:wurde )?nicht gefunden|page (?:introuvable|non trouvée)|pagina non trovata"
    r"|p[áa]gina (?:no|não) encontrada|pagina niet gevonden|nie znaleziono strony"
    r"|sidan (?:hittades inte|kunde inte hittas)|sayfa bulunamadı|страница не найдена"
    r"|[页頁]面(?:不存在|未找到|找不到了?|[没沒]有?找到)|(?:找不到|未找到)(?:[页頁]面|[网網][页頁])"
    r"|(?:お探しの)?ページ[がは]見つかりません(?:でした)?|페이지를 찾을 수 없습니다"
)
_DOMAIN = r"(?:(?:th(?:is|e) )?domain(?: name)?(?: \S+\.\w+)?|\S+\.[a-z]{2,})"
_LOGIN = r"(?:log|sign) ?-?(?:in|on)"

NOT_FOUND = Notice(
    Problem.GONE,
    "it answers with a page that says it was not found",
    rf"{_ERROR}(?:4(?:04|10)\W*{_ERROR})?(?:{_NOT_FOUND})(?:\W*{_ERROR}404\)?)?"
    rf"|{_ERROR}404\W*{_ERROR}not found|not found\W*404\)?",
    rf"{_ERROR}404(?: error)?(?: page)?|not found|nothing (?:found|here)|oops|error|gone",
    rf"{_NOT_FOUND}|nothing was found|can't find what you|^\W*(?:404\W*)*not found\W*$",
)
NOTICES = (
    NOT_FOUND,
    Notice(
        Problem.PARKED,
        "its domain is parked, for sale or without a site",
        rf"{_DOMAIN} (?:(?:is|may be|might be) )?(?:available )?for (?:sale|purchase)(?: on \S+)?"
        r"|(?:buy|purchase|get|inquire about|make an offer (?:on|for)) this domain(?: name)?"
        r"(?: now| today)?|parked domain|domain parking"
        rf" page|(?:{_DOMAIN}|this (?:web )?(?:page|site)) (?:is|has been) parked\b.{{0,50}}"
        rf"|{_DOMAIN} (?:has |is )?expired|this (?:website|site) is for sale"
        r"|(?:this )?(?:account|website|site|blog) (?:has been |is )?(?:suspended|expired)"
        r"|welcome to nginx|there isn't a github pages site here"
        r"|web server's default page|domain default page|future home of something quite cool"
        r"|this domain (?:name )?(?:has been|was|is) (?:just |recently )?registered (?:at|with) \S+"
        r"|(?:diese )?domain (?:\S+\.\w+ )?(?:ist (?:geparkt|zu verkaufen)|steht zum verkauf)"
        r"|(?:dit |deze )?domein(?:naam)? (?:is )?te koop|(?:ta )?domena (?:jest )?na sprzedaż"
        r"|(?:este |questo )?dom[ií]nio (?:está |è )?(?:à venda|in vendita)"
        r"|срок регистрации домена истек"
        r"|(?:この)?ドメインは(?:販売中|売り出し中|有効期限が切れ).{0,6}"
        r"|apache2? \w+ default page|default web ?site page|iis windows server"
        r"|(?:diese )?domain (?:steht zum verkauf|kaufen|zu verkaufen)|домен прода[её]тся"
        r"|(?:ce )?(?:nom de )?domaine (?:est )?[àa] vendre|(?:este )?dominio (?:está )?en venta"
        r"|[该此本]?域名(?:正在|可以?)?(?:出售|转让|已过期|已到期)中?",
        longest=3000,
        may_name_a_site=False,
    ),
    Notice(
        Problem.WALL,
        "it asks visitors to log in, pay or agree first",
        rf"(?:please |you (?:must|need to|have to) )?(?:{_LOGIN}|subscribe) to (?:continue|view"
        rf"|read|see|access)\b.{{0,30}}|(?:{_LOGIN}|authentication|authori[sz]ation) required"
        r"|this (?:blog|site|page|content) is (?:private|password[ -]protected)"
        r"|this blog is open to invited readers only|before you continue to \S+",
        rf"(?:please |members? |user )?{_LOGIN}(?: to \S+(?: \S+)?)?|private site|members only"
        r"|password (?:protected|required)|anmeld(?:en|ung)|connexion|se connecter|iniciar sesión"
        r""
        r"|inloggen|entrar|logowanie|zaloguj się|logga in|kirjaudu(?: sisään)?"
        r"|accedi|вход|登[录錄入]|ログイン|로그인",
        r"\[password\]",
    ),
    Notice(
        Problem.WALL,
        "it asks visitors to log in, pay or agree first",
        r"(?!)",
        r"before you continue|(?:cookie )?consent(?: required)?|we value your privacy"
        r"|age (?:verification|check)|are you (?:over )?(?:18|21)(?: or older)?",
        r"\[button\]",
    ),
    Notice(
        Problem.MAINTENANCE,
        "it shows a notice of maintenance",
        r"(?:(?:the |this |our )?(?:web)?site (?:is )?|we(?:'re| are) )?(?:currently |temporarily "
        r"|briefly )?(?:(?:down|closed|offline|unavailable) for|under|undergoing)"
        r" (?:scheduled )?maintenance|(?:web)?site (?:is )?temporarily (?:unavailable|offline|down)"
        r"|site en maintenance|sitio en mantenimiento|[网網]站[维維][护護]中|メンテナンス中"
        r"|sito in manutenzione|site em manutenção|(?:сайт на )?техническо[ем] обслуживани[еи]",
        r"(?:site |scheduled )?maintenance(?: mode)?|wartung(?:sarbeiten|smodus)"
        r"|en maintenance|mantenimiento|manutenzione|manutenção|onderhoud"
        r"|(?:we(?:'ll| will) )?(?:be )?(?:right back|back (?:soon|shortly))",
        r"(?:back|available) (?:online )?(?:soon|shortly)|right back|(?:again|back) later"
        r"|(?:down for|undergoing|performing(?: some)?) (?:scheduled )?maintenance|in kürze"
        r"|bald wieder|bientôt|volveremos|torneremo|voltamos|binnenkort",
    ),
    Notice(
        Problem.SERVER_ERROR,
        "it answers with a page that reports an error",
        rf"{_ERROR}(?:50\d\W*)?(?:internal server error|service (?:temporarily )?unavailable"
        r"|bad gateway)|error establishing a database connection|database error",
        longest=300,
    ),
    Notice(
        Problem.FORBIDDEN,
        "it answers with a page that refuses access",
        rf"{_ERROR}403\W*(?:forbidden|access denied)",
        r"access denied|forbidden",
        r"(?:don't|do not) have permission to",
        longest=300,
    ),
)
