"""What a roster's headings mean, in the languages and platforms that we know."""

import re
import unicodedata

#: A `name` is the whole name if it stands alone. Beside a `first` or a `last`, it is the other half.
_HEADINGS = {
    "name": """name, names, full name, student, students, student name, students name, student full name,
        name of student, display name, participant, participants, learner, pupil, candidate, sortable name,
        last first, last name first name, first name last name, first name surname, surname first name,
        name surname, name and surname, name vorname, nachname vorname, vorname nachname, vollständiger name,
        studierende, teilnehmer, schüler, nom, nom complet, nom prénom, nom et prénom, étudiant, élève,
        nombre, nombres, nombre completo, nombre y apellidos, apellidos y nombre, apellidos y nombres,
        apellidos nombre, alumno, estudiante, nome, nome completo, nome e cognome, cognome e nome, studente,
        aluno, naam, volledige naam, namn, navn, nimi, imię i nazwisko, nazwisko i imię, jméno,
        jméno a příjmení, név, nume, ad soyad, adı soyadı, isim, nama, họ và tên, họ tên, ονοματεπώνυμο,
        όνομα, имя, фио, студент, ім'я, піб, 姓名, 氏名, 名前, 学生, 学生姓名, 學生姓名, 이름, 성명,
        الاسم, اسم الطالب, שם, שם מלא, नाम, ชื่อ""",
    "first": """first, first name, first names, given, given name, given names, forename, forenames, fname,
        student first name, vorname, vornamen, prénom, prénoms, primeiro nome, nome próprio, voornaam,
        förnamn, fornavn, etunimi, imię, křestní jméno, keresztnév, prenume, ad, adı, tên, 名, 名字,
        الاسم الأول, שם פרטי""",
    "middle": "middle name, middle names, tussenvoegsel, отчество",
    "last": """last, last name, surname, surnames, family, family name, lname, student last name, nachname,
        familienname, nom de famille, apellido, apellidos, cognome, sobrenome, apelido, achternaam,
        efternamn, etternavn, efternavn, sukunimi, nazwisko, příjmení, vezetéknév, soyad, soyadı, họ,
        επώνυμο, фамилия, прізвище, 姓, 姓氏, 성, اسم العائلة, שם משפחה""",
    "id": """id, identifier, id number, id no, student number, student no, student nr, candidate number,
        registration number, reg no, roll number, roll no, matriculation number, matric no, username, login,
        userid, studentid, netid, orgdefinedid, matrikelnummer, matrikelnr, matrikel, matr nr, id nummer,
        anmeldename, numéro étudiant, numéro d'étudiant, n étudiant, numéro d'identification, identifiant,
        matricule, matrícula, matricola, dni, studentnummer, nr albumu, numer indeksu, öğrenci no, 学号, 學號,
        学籍番号, 学生番号, 학번""",
    "email": """email, mail, email address, email adresse, emailadres, courriel, adresse de courriel, correo,
        correo electrónico, dirección de correo, epost, sähköposti, почта, адрес электронной почты, 邮箱,
        メールアドレス, 이메일""",
}


def _plain(heading: str) -> str:
    """Only the letters and digits, without case, accents or anything in brackets."""
    letters = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)|\[.*?\]", "", heading).casefold())
    return "".join(letter for letter in letters.replace("ı", "i") if letter.isalnum())


_WORDS = {word.strip(): role for role, words in _HEADINGS.items() for word in words.split(",")}
_ROLES = {_plain(word): role for word, role in _WORDS.items()}

#: Headings that give away a Chinese, Japanese, Korean or Cyrillic code page.
NON_LATIN_WORDS = [word for word in _WORDS if len(word) > 1 and word[0] >= "\u0400"]


def role_of(heading: str) -> str:
    """`"name"`, `"first"`, `"middle"`, `"last"`, `"id"`, `"email"`, or `""` for any other heading."""
    if len(heading) > 60 or "@" in heading:
        return ""
    if role := _ROLES.get(_plain(heading)):
        return role
    if re.search(r"\be-?mail\b", heading, re.IGNORECASE):
        return "email"
    return "id" if re.search(r"(\b|_)(ID|id)\b", heading) else ""
