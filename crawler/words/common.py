"""Words that say nothing about a text's subject. Those of one or two letters need no listing."""
# ruff: noqa: RUF001

_BY_LANGUAGE = {
    "en": """about above after again against all almost along already also although always among and
        another any anyone anything are aren around back because been before being below best
        better between both but came can cannot come could couldn did didn does doesn doing don
        done down during each either else enough even ever every few find first for found from get
        gets getting give given goes going good got had has hasn have haven having her here hers
        him his how however into isn its itself just know last least less let like little look lot
        made make makes making many may maybe might more most much must myself need never new next
        nor not nothing now off often once one only other others our ours out over own per quite
        rather really said same say see seen several shall she should since some someone something
        still such take than that the their them then there these they thing things think this
        those though three through thus too two under until upon use used uses using very via want
        was wasn way well went were what when where whether which while who whom whose why will
        with within without won would yes yet you your yours""",
    "de": """aber alle allem allen aller alles als also auch auf aus bei beim bin bis damit dann das
        dass dem den denn der des die dies diese diesem diesen dieser dieses doch durch ein eine
        einem einen einer eines etwas für gibt habe haben hatte hier ich ihr ihre immer ist jetzt
        kann kein keine können mal mehr mein meine mich mir mit nach nicht noch nur oder ohne schon
        sehr sein seine sich sie sind über und uns unter viel vom von vor weil wenn wer werden wie
        wieder wir wird wurde zum zur""",
    "es": """algo así cada como cómo con cuando del desde donde dos ella ellos entre era esa ese eso
        esta está están estas este esto estos fue hace han hasta hay las les los más mis mucho muy
        nos otra otro para pero por porque puede que qué ser sin sobre sus también tiene todo todos
        una uno unos""",
    "fr": """ainsi alors après aussi autre aux avait avant avec avoir bien car cela ces cet cette
        chez comme dans depuis deux donc dont elle elles encore est était été être faire fait ils
        leur leurs lui mais même mes moi mon nos notre nous ont par pas peu peut plus pour quand
        qui sans ses sont sous suis sur tous tout toute toutes très une vos votre vous""",
    "it": """agli alla alle anche che chi cosa dal dalla degli dei della delle dello essere gli
        hanno loro mia mio molto nei nel nella non ogni perché più quando quello questa questo sia
        solo sono sua sul sulla suo tra tutti tutto""",
    "nl": """aan bij daar dan dat deze dit door een geen heb hebben heeft het hij hoe kan maar meer
        met mijn naar niet nog ook uit van veel voor wat wel werd wordt zich zijn""",
    "pl": """ale był była było czy dla jak jako jego jest jeszcze już która które który może nie
        oraz przez przy się tak tego też tylko tym""",
    "pt": """ainda aos até bem com depois ela ele eles essa esse foi isso mais mas meu minha muito
        não nas pela pelo são sem seu seus também tem uma você""",
    "ru": """без более был была были было быть вам вас вот все всё всех где даже для его если есть
        еще ещё или как когда которые который кто меня мне может можно над нас нет они она оно
        очень под после при про так также там тем того тоже только том уже чем что чтобы эти это
        этого этой этом этот""",
    "sv": "att det eller ett från för har inte jag men och som till var vid",
    "zh": """一个 一些 一下 一样 一直 一种 不是 不过 东西 为什 什么 今天 他们 以及 但是 使用 其他
        其实 可以 可能 因为 如何 如果 已经 应该 当然 怎么 所以 所有 时候 更多 最近 没有 然后 现在
        知道 自己 虽然 觉得 还有 进行 通过 那么 需要 非常 一個 什麼 因為 已經 時候 沒有 然後""",
    # What every site says, whatever it is about.
    "web": """blog categories category click com comment comments contact content continue home
        homepage html http https link links login menu net org page pages permalink post posted
        posts powered prev previous read reply reserved site skip subscribe tag tagged tags website
        welcome www
        january february march april june july august september october november december
        jan feb mar apr jun jul aug sep oct nov dec
        首页 归档 标签 分类 关于 评论 阅读 全文 文章 博客 发表 发布 友链 链接
        首頁 歸檔 標籤 分類 關於 評論 閱讀 發表 友鏈 ブログ コメント ホーム ページ リンク 記事""",
}
COMMON = frozenset(word for words in _BY_LANGUAGE.values() for word in words.split())
# Said once in a page's text, these are menus and footers. Otherwise they can be the subject.
IN_MENUS = frozenset(
    {"archive", "archives", "cookie", "cookies", "copyright", "index", "privacy", "rights"}
    | {"rss", "search", "搜索"}
)

# Chinese characters that are nearly always a word of grammar on their own.
PARTICLES = "的了是我你他她它们們这這那也很就都吗嗎呢吧啊与與及或把被在和"
