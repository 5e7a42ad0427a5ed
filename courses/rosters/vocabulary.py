"""What the headings of a roster mean, in the spellings and languages that people and LMSs use."""

import difflib
import re
import unicodedata
from enum import StrEnum
from functools import lru_cache


class Column(StrEnum):
    NAME = "name"
    FIRST_NAME = "first_name"
    LAST_NAME = "last_name"
    EMAIL = "email"
    USERNAME = "username"
    STUDENT_ID = "student_id"
    SECTION = "section"
    ROLE = "role"
    IGNORED = "ignored"


LABELS = {
    Column.IGNORED: "Leave out",
    Column.NAME: "Full name",
    Column.FIRST_NAME: "First name",
    Column.LAST_NAME: "Last name",
    Column.EMAIL: "E-mail",
    Column.USERNAME: "Username",
    Column.STUDENT_ID: "Student ID",
    Column.SECTION: "Section",
    Column.ROLE: "Role",
}


def squeeze(text: str) -> str:
    """Letters and digits alone, with no case or accents."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text.casefold()) if letter.isalnum())


def _words(text: str) -> list[str]:
    return [squeeze(word) for word in text.split(",")]


# Where a file has two headings of one kind, the one that comes first here wins.
_HEADINGS = {
    Column.NAME: _words(
        """full name, student name, name of student, sortable name, display name, name, names, student,
        students, last first, last name first name, first name last name, surname first name,
        first and last name, name and surname, name surname, surname name, participant, learner, pupil,
        person, member, candidate, vollständiger name, name vorname, nachname vorname, vorname nachname,
        vor und nachname, teilnehmer, teilnehmer/in, studierende, studierender, student/in,
        kursteilnehmer, nom complet, nom et prénom, nom prénom, prénom nom, nom, étudiant, étudiant(e),
        élève, nombre completo, nombre y apellidos, apellidos y nombre, apellidos y nombres,
        apellidos nombre, nombre, nombres, estudiante, alumno, alumno/a, nome completo, nome e cognome,
        cognome e nome, nominativo, nome, studente, aluno, estudante, volledige naam, naam, cursist,
        namn, navn, nimi, opiskelija, imię i nazwisko, nazwisko i imię, ad soyad, adı soyadı, öğrenci,
        név, фио, піб, студент, ονοματεπώνυμο, 姓名, 学生, 氏名, 名前, 성명, 이름, الاسم, nama,
        nama lengkap, họ và tên, họ tên, नाम"""
    ),
    Column.FIRST_NAME: _words(
        """first name, first names, given name, given names, forename, forenames, first, given, fname,
        christian name, vorname, vornamen, prénom, prénoms, nombre de pila, primeiro nome, nome próprio,
        voornaam, roepnaam, förnamn, fornavn, etunimi, imię, imiona, křestní jméno, jméno, meno, ad,
        adı, keresztnév, utónév, prenume, ime, имя, ім'я, όνομα, 名, 名字, الاسم الأول, שם פרטי,
        nama depan, tên"""
    ),
    Column.LAST_NAME: _words(
        """last name, surname, surnames, family name, last, family, lname, second name, nachname,
        familienname, zuname, nom de famille, apellidos, apellido, apellido(s), primer apellido,
        apellido paterno, cognoms, cognome, sobrenome, apelido, último nome, achternaam, efternamn,
        etternavn, efternavn, sukunimi, nazwisko, příjmení, priezvisko, soyad, soyadı, vezetéknév, nume,
        prezime, фамилия, прізвище, επώνυμο, επίθετο, 姓, 姓氏, 성, اسم العائلة, שם משפחה,
        nama belakang, họ"""
    ),
    Column.EMAIL: _words(
        """university email, student email, email address, email, emails, mail, mail address,
        e-mail-adresse, mailadresse, courriel, adresse de courriel, adresse courriel, adresse mail,
        adresse e-mail, mél, adresse électronique, correo, correo electrónico, dirección de correo,
        posta elettronica, indirizzo email, endereço de email, e-mailadres, e-post, e-postadress,
        e-postadresse, sähköposti, sähköpostiosoite, e-posta, adres e-mail, почта, электронная почта,
        адрес электронной почты, 邮箱, 电子邮件, 电子邮箱, 電子郵件, メール, メールアドレス, 이메일,
        البريد الإلكتروني, surel"""
    ),
    Column.USERNAME: _words(
        """sis login id, username, login id, login, login name, logon, net id, account name, account, user,
        user id, uid, handle, benutzername, anmeldename, nutzername, benutzerkennung, kennung, benutzer,
        nom d'utilisateur, identifiant, utilisateur, nombre de usuario, usuario, nome utente, utente,
        nome de usuário, nome de utilizador, gebruikersnaam, användarnamn, brukernavn, brugernavn,
        käyttäjätunnus, nazwa użytkownika, uživatelské jméno, kullanıcı adı, felhasználónév, логин,
        имя пользователя, 用户名, ユーザ名, ユーザー名, 아이디, اسم المستخدم"""
    ),
    Column.STUDENT_ID: _words(
        """sis user id, org defined id, student id, student number, student no, student nr, student num,
        student id number, student code, id number, id no, sis id, sid, matriculation number,
        matriculation, matric, matric no, matric number, registration number, registration no, reg no,
        roll number, roll no, enrolment number, enrollment number, enrollment no, candidate number,
        university id, campus id, emplid, banner id, uin, matrikelnummer, matrikelnr, matrikel, matr nr,
        mat nr, id-nummer, teilnehmer-id, studenten-id, numéro étudiant, numéro d'étudiant, n° étudiant,
        no étudiant, numéro d'identification, matricule, code étudiant, id étudiant, número de id,
        id de estudiante, id de alumno, número de estudiante, matrícula, número de matrícula, legajo,
        nia, carné, matricola, codice identificativo, número de identificação, número de aluno,
        studentnummer, studentennummer, studienummer, opiskelijanumero, numer albumu, nr albumu,
        numer indeksu, nr indeksu, numer id, öğrenci no, öğrenci numarası, neptun kód,
        индивидуальный номер, номер студента, 学号, 學號, 学籍番号, 学生番号, idナンバー, 학번,
        الرقم الجامعي, nim, mssv, id, number, no, nr, nummer, numéro, código"""
    ),
    Column.SECTION: _words(
        """section, sections, section name, section number, section no, section code, class section,
        course section, sec, sect, group, groups, group name, grp, lab section, lab group,
        tutorial group, tutorial, recitation, discussion, lab, class, cohort, gruppe, gruppen,
        übungsgruppe, tutorium, abschnitt, klasse, groupe, groupes, groupe td, classe, sección, grupo,
        grupos, sezione, gruppo, gruppi, turma, seção, groep, groepen, sectie, klas, grupp, ryhmä,
        grupa, skupina, grup, şube, csoport, группа, група, τμήμα, 班级, 班級, 小组, クラス, グループ,
        분반, kelas, lớp"""
    ),
    Column.ROLE: _words("role, roles, course role, rolle, rollen, rol, ruolo, papel"),
    Column.IGNORED: _words(
        """institution, department, last access, availability, suspended, integration id, root account,
        child course id, end-of-line indicator, last downloaded from this course, phone, phone number,
        telephone, tel, mobile, telefon, teléfono, date of birth, dob, birthday, geburtsdatum, gender,
        major, programme, program, degree, year, level, semester, status, notes, note, comment,
        comments, remarks, middle name, preferred name, nickname, pronouns, title, advisor, adviser,
        tutor, address, city, country, course, course name, course id, grade, score, total, password,
        studiengang, abteilung, département, departamento, institución"""
    ),
}
_MEANINGS = {word: (column, rank) for column, words in _HEADINGS.items() for rank, word in enumerate(words)}
# These say little by themselves: the cells beneath them decide.
VAGUE = frozenset(
    _words("id, number, no, nr, nummer, numéro, código, user id, uid, user, identifiant, student")
)

_GRADE_ITEM = re.compile(r"\(\d+\)$|\|\d+$|Points Grade|\[.*:.*\]|\((Real|Percentage|Letter|Feedback)\)$")
_ASIDE = re.compile(r"[(\[].*?[)\]]")
_FILLER = re.compile(
    r"\b(student'?s?|your|the|of|university|uni|school|campus|college|institutional|primary|official|legal)\b"
)
_LOOSE_RANK = 1000


@lru_cache(maxsize=4096)
def meaning(heading: str) -> tuple[Column, int] | None:
    """The column that a heading names, and its rank among that column's headings."""
    if len(heading) > 80 or "@" in heading:
        return None
    if _GRADE_ITEM.search(heading):
        return Column.IGNORED, 0
    words = re.sub(r"[_.]", " ", heading.casefold().lstrip("# ").replace("’", "'").replace("#", " no "))
    bare = _ASIDE.sub("", words)
    if heading.strip() == "#":
        words = "no"
    for spelling in (words, bare, _FILLER.sub("", bare), *bare.split("/")):
        if found := _MEANINGS.get(squeeze(spelling)):
            return found
    key = squeeze(bare)
    if len(key) < 6 or any(letter.isdigit() for letter in key):
        return None
    near = difflib.get_close_matches(key, _MEANINGS, n=1, cutoff=0.87)
    return (_MEANINGS[near[0]][0], _LOOSE_RANK) if near else None
