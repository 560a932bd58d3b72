const Most = 4;
