"""How often OCR misreads a line yet calls it sure: python -m benchmarks.recognition"""

import sys
from collections import Counter

from rapidfuzz import fuzz

from benchmarks.rendering import printed, scanned
from titulka.pages import pages_from_bytes

# Model-written lines in the manner of title pages, dense with accents.
LINES = {
    "Czech": """Z německého originálu přeložila Růžena Šťastná
PŘÍBĚHY Z ÚDOLÍ ŽLUTÝCH KŮŇAT
Loď ďábelských námořníků a jiné povídky
Vydání čtvrté, v Českých Budějovicích první
Tři zimy u tůně""",
    "Swedish": """Originalets titel: Flickan från ön där ingen bor
MÄNNEN SOM GÅR ÖVER ÄNGEN
Först utgiven på Åkerströms förlag
Höstlöv och vårsånger""",
    "German": """Titel der Originalausgabe: Die Brücke über den Fluß
GRÜSSE AUS KÖLN FÜR ÄLTERE MÄDCHEN
Das Rätsel der großen Höhle
Übersetzt von Jürgen Weißmüller""",
    "French": """Titre original: L'été où mon frère a brûlé la forêt
LES ÉLÈVES DU CHÂTEAU À CÔTÉ
Le cœur naïf d'un garçon déçu
Noël sur l'île, Éditions du Phare 1998""",
    "Polish": """Tytuł oryginału: Pieśń o żółtej łące
KSIĘŻYC NAD ŹRÓDŁEM I ĆMĄ
Dzień, w którym zgasło słońce
Więźniowie mroźnych gór""",
    "Cyrillic": """Перевод с русского издания
МАСТЕР НА ВОКЗАЛЕ
Z ruského originálu Тихое море přeložil Jan Malý
Z ruského originálu Сон о реке
Z ruského originálu Нос přeložila Eva Nová""",
}
FONTS = (
    "LiberationSerif-Regular.ttf",
    "LiberationSerif-Italic.ttf",
    "LiberationSans-Regular.ttf",
    "DejaVuSerif.ttf",
)
#: Letter size in pixels, blur and noise.
QUALITIES = {"good": (36, 0.6, 6), "poor": (18, 0.8, 10)}


def _words(text: str) -> list[str]:
    return "".join(letter if letter.isalnum() else " " for letter in text).split()


def main(seed: int = 0) -> None:
    counts: Counter[tuple[str, bool, bool]] = Counter()
    for quality, (size, blur, noise) in QUALITIES.items():
        for font in FONTS:
            for language, text in LINES.items():
                seed += 1
                image = scanned(
                    printed(text, size=size, fonts=(font,)), seed, blur=blur, noise=noise
                )
                group = language if language == "Cyrillic" else f"Latin, {quality}"
                for line in pages_from_bytes(image, "scan")[0].lines:
                    if not line.text:
                        continue
                    truth = max(text.splitlines(), key=lambda each: fuzz.ratio(each, line.text))
                    right = _words(truth) == _words(line.text)
                    counts[group, right, line.sure] += 1
                    if line.sure and not right:
                        print(f"sure but wrong: {line.text} | {truth}", file=sys.stderr)
    print(f"{'lines':12} right+sure right+unsure wrong+unsure wrong+sure")
    for group in sorted({group for group, _, _ in counts}):
        cells = ((True, True), (True, False), (False, False), (False, True))
        print(f"{group:12}", *(f"{counts[group, *cell]:11}" for cell in cells))


if __name__ == "__main__":
    main()
